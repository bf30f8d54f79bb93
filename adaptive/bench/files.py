"""Timed solves of model files, judged by the `expected.csv` beside them."""

import csv
import math
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from statistics import fmean, geometric_mean

import numpy as np

from adaptive._dispatch import as_asked, solve_observed
from adaptive._drivers import needs_search
from adaptive.bench.gaps import primal_gap, proven_gap
from adaptive.bench.rivals import RIVALS, Run, run_best_highs
from adaptive.core.conditions import conditions_refusal, has_conditions, renumber_conditions
from adaptive.core.errors import ReadError
from adaptive.core.model import Model
from adaptive.core.options import Options, Sense
from adaptive.io import read

TOLERANCE = 1e-6
SEARCH_TOLERANCE = 1e-4  # MIPLIB's optima hold only to this
_MODEL_NAME = re.compile(r"(?i).*\.(mps|lp)(\.(gz|bz2|xz))?")
WITH_PLAN = ("optimal", "gap_reached")
_SOLVED = (*WITH_PLAN, "infeasible", "unbounded")
_TICK = 1e-12  # seconds; a geometric mean takes no zero


@dataclass(frozen=True)
class Expected:
    status: str
    objective: float | None
    tolerance: float = TOLERANCE
    sense: Sense | None = None  # given if the plan and the bound of a stopped run count too

    def error(self, run: Run) -> float | None:
        """Return |objective - expected| / max(1, |expected|)."""
        if self.objective is None or run.objective is None or run.status not in WITH_PLAN:
            return None
        return abs(run.objective - self.objective) / max(1.0, abs(self.objective))

    def contradicts(self, run: Run) -> bool:
        """A run that ends without a verdict is wrong only by its plan or its bound."""
        if self._is_passed_by(run):
            return True
        if run.status == "gap_reached":
            return self.status != "optimal" or not self._lies_within(run)
        return is_solved(run) and (
            run.status != self.status or (self.error(run) or 0) > self.tolerance
        )

    def _is_passed_by(self, run: Run) -> bool:
        """Tell if the plan is better than the optimum, or the bound worse."""
        if self.sense is None:
            return False
        if self.status != "optimal":
            impossible = {"infeasible": run.objective, "unbounded": run.bound}
            return impossible.get(self.status) is not None
        if self.objective is None:
            return False
        sign = 1 if self.sense == "min" else -1
        tolerance = self.tolerance if run.status == "optimal" else SEARCH_TOLERANCE
        slack = tolerance * max(1.0, abs(self.objective))
        return (run.objective is not None and sign * (self.objective - run.objective) > slack) or (
            run.bound is not None and sign * (run.bound - self.objective) > slack
        )

    def _lies_within(self, run: Run) -> bool:
        if run.objective is None or run.bound is None:
            return False
        if self.objective is None:
            return True
        low, high = sorted((run.objective, run.bound))
        slack = self.tolerance * max(1.0, abs(self.objective))
        return low - slack <= self.objective <= high + slack


@dataclass(frozen=True)
class Measurement:
    path: Path
    expected: Expected | None
    runs: dict[str, Run]  # by solver, ours first
    sense: Sense | None = None  # of an integer model; an LP has none, and no gaps

    def is_wrong(self, solver: str) -> bool:
        return self.expected is not None and self.expected.contradicts(self.runs[solver])

    def gaps(self, solver: str) -> dict[str, float]:
        """With no optimum on record, the primal gap is taken to the best plan of all the runs."""
        if self.sense is None:
            return {}
        best = self.expected.objective if self.expected else None
        if best is None:
            plans = [run.objective for run in self.runs.values() if run.objective is not None]
            best = (min if self.sense == "min" else max)(plans, default=None)
        run = self.runs[solver]
        return {"primal_gap": primal_gap(run, best), "proven_gap": proven_gap(run)}


@dataclass(frozen=True)
class Summary:
    solved: int
    wrong: int
    total_seconds: float
    mean_seconds: float  # the shifted geometric mean


def model_files(paths: Sequence[str]) -> list[Path]:
    """Return the files, with each directory replaced by the models in it."""
    files = []
    for path in map(Path, paths):
        if not path.is_dir():
            files.append(path)
        elif found := sorted(file for file in path.iterdir() if _MODEL_NAME.fullmatch(file.name)):
            files += found
        else:
            raise ReadError(str(path), None, "this directory holds no .mps or .lp file")
    return files


def measure(
    path: Path, options: Options, against: str | None, repeat: int, shuffle: int | None = None
) -> Measurement:
    """Run the solvers in turn, `repeat` times, and keep each one's quickest run."""
    expected = _expected(path)
    model = as_asked(read(path), options)
    if against and has_conditions(model):
        raise conditions_refusal(f"--against {against}", model)
    if shuffle is not None:
        model = shuffled(model, shuffle)
    sense = model.sense if needs_search(model, options) else None
    if expected and sense:
        tolerance = SEARCH_TOLERANCE if options.gap else TOLERANCE
        expected = replace(expected, tolerance=tolerance, sense=sense)
    solvers: dict[str, Callable[[Model, Options], Run]] = {"adaptive": run_ours}
    if against == "highs-best":
        solvers[against] = partial(run_best_highs, is_right=partial(_is_right, expected))
    elif against:
        solvers[against] = RIVALS[against]
    rounds = [{name: run(model, options) for name, run in solvers.items()} for _ in range(repeat)]
    runs = {name: min((r[name] for r in rounds), key=lambda run: run.seconds) for name in solvers}
    return Measurement(path, expected, runs, sense)


def shuffled(model: Model, seed: int) -> Model:
    """Return the model with its rows and its columns in a random order."""
    rng = np.random.default_rng(seed)
    rows, columns = (rng.permutation(size) for size in model.shape)
    permuted = Model(
        model.c[columns],
        model.A[rows][:, columns].sorted_indices(),
        model.row_lower[rows],
        model.row_upper[rows],
        model.lower[columns],
        model.upper[columns],
        sense=model.sense,
        constant=model.constant,
        integer=model.integer[columns],
    )
    renumber_conditions(model, permuted, rows, columns)
    return permuted


def run_ours(model: Model, options: Options) -> Run:
    result = solve_observed(model, options)
    if result.status == "interrupted":
        raise KeyboardInterrupt
    return Run(
        result.status,
        result.objective,
        result.iterations,
        result.seconds,
        result.bound,
        result.method,
    )


def is_solved(run: Run) -> bool:
    return run.status in _SOLVED


def _is_right(expected: Expected | None, run: Run) -> bool:
    return is_solved(run) and not (expected and expected.contradicts(run))


def summarize(measurements: Sequence[Measurement], solver: str, shift: float) -> Summary:
    """`shift` seconds are added in the geometric mean, so that tiny models do not rule it."""
    seconds = [m.runs[solver].seconds for m in measurements]
    return Summary(
        solved=sum(_is_right(m.expected, m.runs[solver]) for m in measurements),
        wrong=sum(m.is_wrong(solver) for m in measurements),
        total_seconds=sum(seconds),
        mean_seconds=geometric_mean(max(s + shift, _TICK) for s in seconds) - shift,
    )


def summarize_gaps(measurements: Sequence[Measurement], solver: str) -> dict[str, float]:
    """Return the figures of the integer models among them, if there are any."""
    searches = [m for m in measurements if m.sense]
    if not searches:
        return {}
    return {
        "integer_models": len(searches),
        "with_plan": sum(m.runs[solver].objective is not None for m in searches),
        "mean_primal_gap": fmean(m.gaps(solver)["primal_gap"] for m in searches),
        "mean_proven_gap": fmean(m.gaps(solver)["proven_gap"] for m in searches),
    }


def _expected(path: Path) -> Expected | None:
    table = path.parent / "expected.csv"
    if not table.is_file():
        return None
    try:
        with table.open(newline="", encoding="utf-8-sig") as lines:
            row = next((row for row in csv.DictReader(lines) if row["file"] == path.name), None)
        if row is None:
            return None
        objective = float(row["objective"]) if row["objective"] else None
        if objective is not None and not math.isfinite(objective):
            raise ValueError(f"the objective of {path.name} is {objective}")
        return Expected(row["status"], objective)
    except KeyError as error:
        raise ReadError(str(table), 1, f"there is no column {error}") from None
    except (OSError, ValueError, csv.Error) as error:
        raise ReadError(str(table), None, str(error)) from None
