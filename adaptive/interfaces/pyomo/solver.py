"""The class that `SolverFactory("adaptive")` gives."""

from collections.abc import Iterable, Mapping
from importlib.metadata import version
from typing import Any

from pyomo.core.base.PyomoModel import ModelSolutions
from pyomo.core.kernel.block import IBlock
from pyomo.opt import OptSolver, SolverFactory

from adaptive.core.errors import ModelError
from adaptive.interfaces.logs import logged
from adaptive.interfaces.pyomo.results import solver_results
from adaptive.interfaces.pyomo.translation import Translation, translated
from adaptive.interfaces.series import Series

_ALIASES = {
    "timelimit": "time_limit",
    "mipgap": "gap",
    "mip_gap": "gap",
    "mip_rel_gap": "gap",
    "mip_abs_gap": "eps",
    "node_limit": "max_nodes",
}
# These concern files.
_IGNORED = ("symbolic_solver_labels", "keepfiles", "report_timing", "file_determinism")


@SolverFactory.register("adaptive", doc="The adaptive LP and MIP solver, in memory")
class AdaptiveSolver(OptSolver):  # type: ignore[misc]
    """`options` are keywords of `adaptive.solve`. Each solve goes on from the last, if it can."""

    def __init__(self, **keywords: Any) -> None:
        keywords.pop("solver_io", None)
        super().__init__(**keywords | {"type": "adaptive"})
        for capability in ("linear", "integer", "sos1", "sos2"):
            self._capabilities[capability] = True
        self._series = Series()
        self._last: Translation | None = None

    def available(self, exception_flag: bool = True) -> bool:
        return True

    def license_is_valid(self) -> bool:
        return True

    def warm_start_capable(self) -> bool:
        return True

    def version(self) -> tuple[int, ...]:
        return tuple(map(int, version("adaptive-lp").split(".")[:3]))

    def solve(
        self,
        model: Any,
        *,
        tee: bool = False,
        timelimit: float | None = None,
        warmstart: bool = False,
        load_solutions: bool = True,
        logfile: str | None = None,
        options: Mapping[str, Any] | None = None,
        options_string: str = "",
        suffixes: Iterable[str] | None = None,
        **others: Any,
    ) -> Any:
        """Without a plan there is nothing to load, and the results tell why."""
        for name in sorted(others.keys() - set(_IGNORED)):
            raise TypeError(f"solve() got an unexpected keyword argument {name!r}")
        if not (isinstance(model, IBlock) or model.is_constructed()):
            raise ModelError("an abstract model needs `create_instance` before it is solved")
        self._last = last = translated(model, self._last)
        given = {**self.options, **(options or {}), **self._options_string_to_dict(options_string)}
        settings = {_ALIASES.get(key, key): each for key, each in given.items() if key != "solver"}
        if not (last.model.integer.any() or last.model.sos):  # an LP keeps its optimum and duals
            settings = {key: each for key, each in settings.items() if key not in ("gap", "eps")}
        if timelimit is not None:
            settings["time_limit"] = timelimit
        if warmstart:
            values = zip(last.model.column_names, (v.value for v in last.variables), strict=True)
            settings["start"] = {name: v for name, v in values if v is not None} or None
        with logged(tee, logfile) as log:
            result = self._series.solve(last.model, **{"log": log} | settings)
        results = solver_results(model, last, result, set(suffixes or ()))
        if load_solutions and len(results.solution) and result.status != "numerical_trouble":
            _load(model, results)
        return results


def _load(model: Any, results: Any) -> None:
    if isinstance(model, IBlock):
        model.load_solution(results.solution(0))
    elif hasattr(model, "solutions"):
        model.solutions.load_from(results)
    else:  # a block within a model
        ModelSolutions(model).load_from(results)
    results._smap_id = None
    results.solution.clear()
