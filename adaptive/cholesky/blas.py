"""Where BLAS comes from, and how it is kept from starting threads of its own."""

import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cache
from importlib import import_module
from importlib.machinery import PathFinder
from importlib.util import module_from_spec
from pathlib import Path
from typing import Any

_MODULE = "scipy.linalg.cython_blas"
_lock = threading.Lock()
_limiters: list[Any] = []  # one for each solve that is using BLAS


@cache
def functions() -> dict[str, Any]:
    """Return SciPy's capsules by name. The rest of `scipy.linalg` takes far longer to load."""
    with _lock:
        module = sys.modules.get(_MODULE)
        if module is None:
            with suppress(ImportError):
                module = _loaded_alone()
    return dict((module or import_module(_MODULE)).__pyx_capi__)


def _loaded_alone() -> Any:
    import scipy

    spec = PathFinder.find_spec(_MODULE, [str(Path(scipy.__path__[0], "linalg"))])
    if spec is None or spec.loader is None:
        return None
    module = module_from_spec(spec)
    spec.loader.exec_module(module)
    # It has listed itself, and `scipy.linalg` would then not take it as an attribute.
    if "scipy.linalg" not in sys.modules:
        sys.modules.pop(_MODULE, None)
    return module


@contextmanager
def single_threaded() -> Iterator[None]:
    """The setting is process-wide, so the last solve to leave restores what the first met."""
    libraries = _libraries()
    with _lock:
        _limiters.append(libraries.limit(limits=1))
    try:
        yield
    finally:
        with _lock:
            _limiters.pop().restore_original_limits()


@cache
def _libraries() -> Any:
    from threadpoolctl import ThreadpoolController

    functions()
    return ThreadpoolController().select(user_api="blas")
