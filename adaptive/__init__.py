"""A linear-programming solver built on Gabasov's adaptive method.

The names in `__all__` are the public interface; so are `adaptive.pulp`, `adaptive.cvxpy` and
`adaptive.pyomo`. Every other submodule is private.
"""

__version__ = "0.2.0"

# Nothing is imported here, not even `typing`: the command cannot yet answer Ctrl-C.
TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from adaptive.core.conditions import SOS, Indicator
    from adaptive.core.errors import ModelError, NoOptimum, ReadError, ReadWarning, StartWarning
    from adaptive.core.levels import Level
    from adaptive.core.model import Model, Objective
    from adaptive.core.progress import Progress
    from adaptive.core.result import Result
    from adaptive.interfaces.multilevel import multilevel
    from adaptive.interfaces.rank import rank
    from adaptive.interfaces.scipy.linprog import linprog
    from adaptive.interfaces.scipy.milp import milp
    from adaptive.io import read
    from adaptive.io.solutions.plans import read_plan
    from adaptive.multi.efficiency import efficiency
    from adaptive.multi.front import pareto
    from adaptive.multi.stem import stem
    from adaptive.nonlinear.driver import minimax
    from adaptive.solver import Solver, solve

__all__ = [
    "SOS", "Indicator", "Level", "Model", "ModelError", "NoOptimum", "Objective", "Progress",
    "ReadError", "ReadWarning", "Result", "Solver", "StartWarning",
    "efficiency", "linprog", "milp", "minimax", "multilevel", "pareto", "rank", "read",
    "read_plan", "solve", "stem",
]  # fmt: skip

# Loaded on first use, so that `adaptive --help` does not wait for numpy.
_HOMES = {
    **dict.fromkeys(
        ("ModelError", "NoOptimum", "ReadError", "ReadWarning", "StartWarning"), "core.errors"
    ),
    "SOS": "core.conditions",
    "Indicator": "core.conditions",
    "Level": "core.levels",
    "Model": "core.model",
    "Objective": "core.model",
    "Progress": "core.progress",
    "Result": "core.result",
    "Solver": "solver",
    "efficiency": "multi.efficiency",
    "linprog": "interfaces.scipy.linprog",
    "milp": "interfaces.scipy.milp",
    "minimax": "nonlinear.driver",
    "multilevel": "interfaces.multilevel",
    "pareto": "multi.front",
    "rank": "interfaces.rank",
    "read": "io",
    "read_plan": "io.solutions.plans",
    "solve": "solver",
    "stem": "multi.stem",
}


def __getattr__(name: str) -> "Any":
    from importlib import import_module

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
