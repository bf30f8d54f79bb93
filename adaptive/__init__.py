"""A linear-programming solver built on Gabasov's adaptive method.

The names in `__all__` are the public interface; every submodule is private.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from adaptive.errors import ModelError, ReadError, ReadWarning, StartWarning

if TYPE_CHECKING:
    from adaptive.io import read
    from adaptive.model import Model
    from adaptive.result import Result
    from adaptive.solver import solve

__all__ = [
    "Model",
    "ModelError",
    "ReadError",
    "ReadWarning",
    "Result",
    "StartWarning",
    "read",
    "solve",
]

# Loaded on first use, so that `adaptive --help` does not wait for numpy.
_HOMES = {"read": "io", "Model": "model", "Result": "result", "solve": "solver"}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'adaptive' has no attribute {name!r}")
    try:
        home = import_module(f"adaptive.{_HOMES[name]}")
    except ModuleNotFoundError as error:
        if (error.name or "").startswith("adaptive."):
            raise ImportError(
                f"the kernel {error.name} is not compiled: run `make build` or `pip install .`"
            ) from error
        raise
    globals()[name] = getattr(home, name)
    return globals()[name]


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
