"""Timed solves of model files, judged by the `expected.csv` beside them."""

import csv
import math
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from statistics import geometric_mean

from adaptive._dispatch import as_asked, solve_observed
from adaptive.bench.rivals import RIVALS, Run
from adaptive.core.errors import ReadError
from adaptive.core.model import Model
from adaptive.core.options import Options
from adaptive.io import read

SHIFT = 0.01  # seconds added in the geometric mean, so that tiny models do not rule it
TOLERANCE = 1e-6
_MODEL_NAME = re.compile(r"(?i).*\.(mps|lp)(\.(gz|bz2|xz))?")
_VERDICTS = ("optimal", "infeasible", "unbounded")


@dataclass(frozen=True)
class Expected:
    status: str
    objective: float | None

    def error(self, run: Run) -> float | None:
        """Return |objective - expected| / max(1, |expected|)."""
        if self.objective is None or run.objective is None or run.status != "optimal":
            return None
        return abs(run.objective - self.objective) / max(1.0, abs(self.objective))

    def contradicts(self, run: Run) -> bool:
        """A run that ends without a verdict is unsolved, but not wrong."""
        return is_solved(run) and (run.status != self.status or (self.error(run) or 0) > TOLERANCE)


@dataclass(frozen=True)
class Measurement:
    path: Path
    expected: Expected | None
    runs: dict[str, Run]  # by solver, ours first

    def is_wrong(self, solver: str) -> bool:
        return self.expected is not None and self.expected.contradicts(self.runs[solver])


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


def measure(path: Path, options: Options, against: str | None, repeat: int) -> Measurement:
    """Run the solvers in turn, `repeat` times, and keep each one's quickest run."""
    expected = _expected(path)
    model = as_asked(read(path), options)
    solvers: dict[str, Callable[[Model, Options], Run]] = {"adaptive": run_ours}
    if against:
        solvers[against] = RIVALS[against]
    rounds = [{name: run(model, options) for name, run in solvers.items()} for _ in range(repeat)]
    runs = {name: min((r[name] for r in rounds), key=lambda run: run.seconds) for name in solvers}
    return Measurement(path, expected, runs)


def run_ours(model: Model, options: Options) -> Run:
    result = solve_observed(model, options)
    if result.status == "interrupted":
        raise KeyboardInterrupt
    return Run(result.status, result.objective, result.iterations, result.seconds)


def is_solved(run: Run) -> bool:
    return run.status in _VERDICTS


def summarize(measurements: Sequence[Measurement], solver: str) -> Summary:
    seconds = [m.runs[solver].seconds for m in measurements]
    return Summary(
        solved=sum(is_solved(m.runs[solver]) and not m.is_wrong(solver) for m in measurements),
        wrong=sum(m.is_wrong(solver) for m in measurements),
        total_seconds=sum(seconds),
        mean_seconds=geometric_mean(s + SHIFT for s in seconds) - SHIFT,
    )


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
