"""Where BLAS comes from, and how it is kept from starting threads of its own."""

import os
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
_counts: list[list[int]] = []  # for each solve that is using BLAS, the thread counts that it met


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
        _counts.append([library.num_threads for library in libraries.lib_controllers])
        _set_threads(libraries, [1] * len(_counts[-1]))
    try:
        yield
    finally:
        with _lock:
            _set_threads(libraries, _counts.pop())


def address_space(threads: int) -> int:
    """Return the bytes that BLAS and our threads may map. OpenBLAS waits for them for ever."""
    return 2**27 * (1 + threads) + 2**26 * min(os.cpu_count() or 1, 64)


def _set_threads(libraries: Any, counts: list[int]) -> None:
    for library, count in zip(libraries.lib_controllers, counts, strict=True):
        library.set_num_threads(count)
    # threadpoolctl heeds one thread only, until that leaves one of its blocks.
    with libraries.limit(limits=None):
        pass


@cache
def _libraries() -> Any:
    from threadpoolctl import ThreadpoolController

    functions()
    return ThreadpoolController().select(user_api="blas")
