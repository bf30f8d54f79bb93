"""Where BLAS comes from, and how it is kept from starting threads of its own."""

import os
import re
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import cache
from importlib import import_module
from importlib.machinery import PathFinder
from importlib.util import module_from_spec
from pathlib import Path
from typing import Any, TypeVar

_MODULE = "scipy.linalg.cython_blas"
# The arguments of dgemm, in which Cython spells `double` by SciPy's own name for it.
_DGEMM = (
    r"void \(char \*, char \*, (?P<n>[\w ]+) \*, (?P=n) \*, (?P=n) \*, "
    r"(?P<d>double|\w+_blas_d) \*(, (?P=d) \*, (?P=n) \*){2}, (?P=d) \*, (?P=d) \*, (?P=n) \*\)"
)
_BITS = {"int": 32, "int32_t": 32, "int64_t": 64, "npy_int64": 64, "PY_LONG_LONG": 64}
_Value = TypeVar("_Value")
_lock = threading.RLock()
_counts: list[list[int]] = []  # for each solve that is using BLAS, the thread counts that it met

# A child must not be forked while another thread holds this lock, or those of threadpoolctl.
if hasattr(os, "register_at_fork"):
    os.register_at_fork(
        before=_lock.acquire, after_in_parent=_lock.release, after_in_child=_lock.release
    )


@cache
def functions() -> dict[str, Any]:
    """Return SciPy's capsules by name. The rest of `scipy.linalg` takes far longer to load."""
    return dict((_locked(_module) or import_module(_MODULE)).__pyx_capi__)


def integer_bits(signature: str) -> int:
    """Return the width of the integers in the signature of dgemm, or 0 if that is unknown."""
    found = re.fullmatch(_DGEMM, signature)
    return _BITS.get(found["n"], 0) if found else 0


def _module() -> Any:
    with suppress(ImportError):
        return sys.modules.get(_MODULE) or _loaded_alone()
    return None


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

    def enter() -> None:
        _counts.append([library.num_threads for library in libraries.lib_controllers])
        _set_threads(libraries, [1] * len(_counts[-1]))

    _locked(enter)
    try:
        yield
    finally:
        _locked(lambda: _set_threads(libraries, _counts.pop()))


def _locked(action: Callable[[], _Value]) -> _Value:
    """Ctrl-C just after `with` has taken a lock can leave it held, so `try` comes first."""
    try:
        _lock.acquire()
        return action()
    finally:
        try:  # noqa: SIM105  # a call before the release would let Ctrl-C in
            _lock.release()
        except RuntimeError:  # Ctrl-C came during the wait
            pass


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
