"""Series of small changes through `Solver`, beside the same calls of highspy.

Usage: live.py MODELS, a directory that holds the set netlib.
"""

import math
import sys
import warnings
from collections.abc import Callable
from pathlib import Path
from statistics import geometric_mean
from time import perf_counter
from typing import Any, NamedTuple

import numpy as np

import adaptive
from adaptive import Model, Result, Solver
from adaptive.bench.files import model_files
from adaptive.bench.rivals import loaded_highs
from adaptive.core.options import Options

sys.path.insert(0, str(Path(__file__).parents[1] / "examples"))
from column_generation import best_pattern, first_model

MEDIUM = range(2_000, 30_001)  # non-zeros
STEPS, ROUNDS = 30, 3
ROLL = 1000


class Change(NamedTuple):
    """One change, as each solver takes it. Its arrays are made before the clock starts."""

    ours: Callable[[Solver], None]
    theirs: Callable[[Any], None]


def packed(line: np.ndarray) -> tuple[int, np.ndarray, np.ndarray]:
    index = np.flatnonzero(line).astype(np.int32)
    return len(index), index, line[index]


def some(rng: np.random.Generator, values: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Choose 1% of the values, among the non-zero ones, and factors within 5% of 1."""
    chosen = rng.permutation(np.flatnonzero(values))[: math.ceil(0.01 * len(values))]
    return np.sort(chosen).astype(np.int32), rng.uniform(0.95, 1.05, len(chosen))


def added_column(model: Model, last: Result, rng: np.random.Generator) -> Change:
    """A column that is in use, with other entries, and a cost that makes it worth taking."""
    j = rng.choice(np.flatnonzero(last.x))
    column = model.A[:, [j]].toarray().ravel() * rng.uniform(0.9, 1.1, model.shape[0])
    price = float(column @ last.duals)
    cost, upper, entries = price - 0.05 * abs(price) - 1e-3, abs(last.x[j]), packed(column)
    return Change(
        lambda lp: lp.add_columns(cost, column, upper=upper),
        lambda highs: highs.addCol(cost, 0.0, upper, *entries),
    )


def added_row(model: Model, last: Result, rng: np.random.Generator) -> Change:
    """A row over ten columns that cuts off the optimum."""
    row, chosen = np.zeros(len(last.x)), rng.permutation(np.flatnonzero(last.x))[:10]
    row[chosen] = np.sign(last.x[chosen]) * rng.uniform(0.5, 1.5, len(chosen))
    upper, entries = 0.98 * float(row @ last.x), packed(row)
    return Change(
        lambda lp: lp.add_rows(row, upper=upper),
        lambda highs: highs.addRow(-math.inf, upper, *entries),
    )


def changed_costs(model: Model, last: Result, rng: np.random.Generator) -> Change:
    which, factors = some(rng, model.c)
    c = model.c[which] * factors
    return Change(
        lambda lp: lp.set_costs(which, c), lambda highs: highs.changeColsCost(len(c), which, c)
    )


def changed_sides(model: Model, last: Result, rng: np.random.Generator) -> Change:
    which, factors = some(rng, np.where(model.row_upper < np.inf, model.row_upper, model.row_lower))
    lower, upper = model.row_lower[which] * factors, model.row_upper[which] * factors
    return Change(
        lambda lp: lp.set_row_bounds(which, lower, upper),
        lambda highs: highs.changeRowsBounds(len(which), which, lower, upper),
    )


def series(model: Model, draw: Callable[..., Change]) -> list[Change]:
    """Draw changes, and keep those after which the model still has an optimum."""
    rng, last, changes = np.random.default_rng(0), adaptive.solve(model), []
    for _ in range(3 * STEPS):
        change, lp = draw(model, last, rng), Solver(model)
        lp.solve(support=last.support)
        change.ours(lp)
        if (result := lp.solve()).status == "optimal":
            model, last = lp.model, result
            changes.append(change)
        if len(changes) == STEPS:
            break
    return changes


def run_ours(model: Model, changes: list[Change]) -> tuple[float, list[float]]:
    """The first solve is left out."""
    lp, objectives = Solver(model), []
    lp.solve()
    began = perf_counter()
    for change in changes:
        change.ours(lp)
        objectives.append(lp.solve().objective)
    return perf_counter() - began, objectives


def run_theirs(model: Model, changes: list[Change]) -> tuple[float, list[float]]:
    highs, objectives = loaded_highs(model, Options()), []
    highs.run()
    began = perf_counter()
    for change in changes:
        change.theirs(highs)
        highs.run()
        objectives.append(highs.getObjectiveValue())
    return perf_counter() - began, objectives


def generate_ours(model: Model, widths: np.ndarray) -> tuple[float, list[float]]:
    """Column generation, each solver on its own duals. The knapsacks' time is left out."""
    lp, seconds, began = Solver(model), 0.0, perf_counter()
    while True:
        result = lp.solve()
        seconds += perf_counter() - began
        pattern = best_pattern(result.duals, widths, ROLL)
        if pattern @ result.duals <= 1 + 1e-7:
            return seconds, [result.objective]
        began = perf_counter()
        lp.add_columns(1.0, pattern)


def generate_theirs(model: Model, widths: np.ndarray) -> tuple[float, list[float]]:
    highs = loaded_highs(model, Options())
    seconds, began = 0.0, perf_counter()
    while True:
        highs.run()
        duals = np.array(highs.getSolution().row_dual)
        seconds += perf_counter() - began
        pattern = best_pattern(duals, widths, ROLL)
        if pattern @ duals <= 1 + 1e-7:
            return seconds, [highs.getObjectiveValue()]
        began = perf_counter()
        highs.addCol(1.0, 0.0, math.inf, *packed(pattern))


def cutting_stock(size: int) -> tuple[Model, np.ndarray]:
    rng = np.random.default_rng(size)
    widths = rng.choice(np.arange(ROLL // 20, ROLL // 2), size, replace=False)
    return first_model(widths, rng.integers(10, 100, size), ROLL), widths


def compare(title: str, cases: dict[str, tuple], *runs: Callable[..., tuple]) -> None:
    """The solvers take turns, and the quickest of the rounds counts."""
    seconds, differing = {}, []
    for name, case in cases.items():
        rounds = [[run(*case) for run in runs] for _ in range(ROUNDS)]
        ours, theirs = map(min, zip(*rounds, strict=True))
        seconds[name] = ours[0], theirs[0]
        if not np.allclose(np.array(ours[1], float), theirs[1], rtol=1e-6, atol=1e-6):
            differing.append(name)
    ratios = {name: ours / theirs for name, (ours, theirs) in seconds.items()}
    ours, theirs = np.sum(list(seconds.values()), axis=0)
    worst = sorted(ratios, key=ratios.get, reverse=True)[:4]
    print(
        f"{title}, {len(cases)} models, over HiGHS's time: total {ours / theirs:.2f}, "
        f"geometric mean {geometric_mean(ratios.values()):.2f}; "
        f"{sum(ratio > 1 for ratio in ratios.values())} slower; worst "
        + ", ".join(f"{name} {ratios[name]:.2f}" for name in worst)
        + (f"; the objectives differ on {', '.join(differing)}" if differing else ""),
        flush=True,
    )


def main(folder: str) -> None:
    warnings.simplefilter("ignore", adaptive.ReadWarning)
    files = model_files([Path(folder, "netlib")])
    models = {path.name.partition(".")[0]: adaptive.read(path) for path in files}
    medium = {name: model for name, model in models.items() if model.matrix.nonzeros in MEDIUM}
    orders = {f"{size} widths": cutting_stock(size) for size in (20, 50, 100, 200)}
    compare("cutting stock", orders, generate_ours, generate_theirs)
    for draw in (added_column, added_row, changed_costs, changed_sides):
        drawn = {name: (model, series(model, draw)) for name, model in medium.items()}
        cases = {name: case for name, case in drawn.items() if case[1]}
        compare(draw.__name__.replace("_", " "), cases, run_ours, run_theirs)


if __name__ == "__main__":
    main(sys.argv[1])
