"""The class that `SolverFactory("adaptive")` gives."""

from collections.abc import Iterable, Mapping
from typing import Any

from pyomo.core.base.PyomoModel import ModelSolutions
from pyomo.core.kernel.block import IBlock
from pyomo.opt import OptSolver, SolverFactory

from adaptive import __version__
from adaptive.core.errors import ModelError
from adaptive.core.keywords import bad_value
from adaptive.interfaces.logs import logged
from adaptive.interfaces.pyomo.results import solver_results
from adaptive.interfaces.pyomo.translation import Translation, translated
from adaptive.interfaces.series import Series
from adaptive.interfaces.settings import read_settings, read_switch, read_verbosity

_ALIASES = {
    "timelimit": "time_limit",
    "mipgap": "gap",
    "mip_gap": "gap",
    "mip_rel_gap": "gap",
    "mip_abs_gap": "eps",
    "node_limit": "max_nodes",
}
# These concern the files that other solvers get, or their processes.
_IGNORED = {
    "column_order", "file_determinism", "include_all_variable_bounds", "keepfiles", "labeler",
    "output_fixed_variable_bounds", "report_timing", "row_order", "save_results",
    "show_section_timing", "skip_trivial_constraints", "solver_io", "symbolic_solver_labels",
    "use_signal_handling",
}  # fmt: skip


@SolverFactory.register("adaptive", doc="The adaptive LP and MIP solver, in memory")
class AdaptiveSolver(OptSolver):  # type: ignore[misc]
    """`options` are keywords of `adaptive.solve`. Each solve goes on from the last, if it can."""

    def __init__(self, **keywords: Any) -> None:
        keywords.pop("solver_io", None)
        options = _options("solver_options", keywords.pop("solver_options", None))
        super().__init__(**keywords | {"type": "adaptive"})
        self.options.update(options)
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
        return tuple(map(int, __version__.split(".")[:3]))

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
        solver_options: Mapping[str, Any] | None = None,
        options_string: str = "",
        suffixes: Iterable[str] | None = None,
        **others: Any,
    ) -> Any:
        """Without a plan there is nothing to load, and the results tell why."""
        for name in sorted(others.keys() - _IGNORED):
            raise TypeError(f"solve() got an unexpected keyword argument {name!r}")
        if not (isinstance(model, IBlock) or model.is_constructed()):
            raise ModelError("an abstract model needs `create_instance` before it is solved")
        settings = self._settings(options, solver_options, options_string, timelimit)
        is_shown, loads = read_verbosity("tee", tee), read_switch("load_solutions", load_solutions)
        wanted = {suffixes} if isinstance(suffixes, str) else set(suffixes or ())
        self._last = last = translated(model, self._last, settings.get("exact", False))
        if read_switch("warmstart", warmstart):
            values = zip(last.model.column_names, (v.value for v in last.variables), strict=True)
            settings["start"] = {name: v for name, v in values if v is not None} or None
        with logged(is_shown, "logfile", logfile) as log:
            result = self._series.solve(last.model, **{"log": log} | settings)
        results = solver_results(model, last, result, wanted)
        if loads and len(results.solution) and result.status != "numerical_trouble":
            _load(model, results)
        return results

    def _settings(self, options: Any, synonym: Any, text: str, timelimit: Any) -> dict[str, Any]:
        """Of two values for one option, the later here counts."""
        if not isinstance(text, str):
            raise bad_value("options_string", 'a text such as "presolve=off"', text)
        sources = (
            self.options,
            _options("options", options),
            _options("solver_options", synonym),
            self._options_string_to_dict(text),
            {} if timelimit is None else {"timelimit": timelimit},
        )
        settings: dict[str, Any] = {}
        for source in sources:
            settings |= read_settings(source, _ALIASES)
        settings.pop("solver", None)
        return settings


def _options(name: str, given: Any) -> dict[str, Any]:
    if given and not hasattr(given, "items"):
        raise bad_value(name, "a dictionary", given)
    return dict(given.items()) if given else {}


def _load(model: Any, results: Any) -> None:
    if isinstance(model, IBlock):
        model.load_solution(results.solution(0))
    elif hasattr(model, "solutions"):
        model.solutions.load_from(results)
    else:  # a block within a model
        ModelSolutions(model).load_from(results)
    results._smap_id = None
    results.solution.clear()
