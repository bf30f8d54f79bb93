"""What a restart saves, and what a stop before the end leaves.

Usage: anytime.py MODELS, a directory that holds the set netlib.
"""

import math
import sys
import warnings
from collections.abc import Sequence
from pathlib import Path
from statistics import median

import numpy as np

import adaptive
from adaptive import Model, Result
from adaptive.bench.files import model_files

Solved = Sequence[tuple[Model, Result]]
SLOW = 0.02  # seconds; a quicker solve cannot be stopped at a share of its time


def factors(rng: np.random.Generator, values: np.ndarray) -> np.ndarray:
    """Change 1% of the non-zero values, and at least one, by up to 5%."""
    candidates = np.flatnonzero(values)
    chosen = rng.permutation(candidates)[: math.ceil(0.01 * len(values))]
    result = np.ones(len(values))
    result[chosen] = rng.uniform(0.95, 1.05, len(chosen))
    return result


def with_other_costs(model: Model, rng: np.random.Generator) -> Model:
    return model.replace(c=model.c * factors(rng, model.c))


def with_other_rows(model: Model, rng: np.random.Generator) -> Model:
    scale = factors(rng, np.where(np.isfinite(model.row_upper), model.row_upper, model.row_lower))
    return model.replace(row_lower=model.row_lower * scale, row_upper=model.row_upper * scale)


def restarts(solved: Solved) -> None:
    rng = np.random.default_rng(0)
    for subject, change in (("costs", with_other_costs), ("row bounds", with_other_rows)):
        shares = []
        for model, result in solved:
            changed = change(model, rng)
            warm, cold = (adaptive.solve(changed, start=s, max_iter=30_000) for s in (result, None))
            shares.append(warm.iterations / max(cold.iterations, 1))
        middle, high = np.percentile(shares, [50, 90])
        print(f"Restart, other {subject}: median {middle:.1%}, 90th percentile {high:.1%}")


def gap(result: Result) -> float:
    if result.objective is None or result.bound is None:
        return math.inf
    return abs(result.objective - result.bound) / max(1.0, abs(result.objective))


def limits(models: Sequence[Model]) -> None:
    print(f"{len(models)} models take over {SLOW} s")
    for share in (0.25, 0.5, 0.75):
        stopped = [adaptive.solve(m, time_limit=share * seconds(m)) for m in models]
        stopped = [result for result in stopped if result.status == "time_limit"]
        plans = sum(result.x is not None for result in stopped)
        bounds = sum(result.bound is not None for result in stopped)
        gaps = [gap(result) for result in stopped if gap(result) < math.inf]
        counts = f"{len(stopped)} stopped, {plans} plans, {bounds} bounds, {len(gaps)} gaps"
        print(f"At {share:.0%} of the time: {counts}, median {median(gaps or [math.inf]):.1%}")


def gaps(models: Sequence[Model]) -> None:
    for wanted in (0.1, 0.01):
        runs = [(adaptive.solve(model, gap=wanted), seconds(model)) for model in models]
        early = sum(result.status == "gap_reached" for result, _ in runs)
        time = median(result.seconds / plain for result, plain in runs)
        print(f"--gap {wanted}: {early} stop early; median time {time:.2f} of a plain solve's")


def seconds(model: Model) -> float:
    """Time a plain solve anew for each use, since a machine's speed drifts."""
    return min(adaptive.solve(model).seconds for _ in range(2))


def main(models: Path) -> None:
    warnings.simplefilter("ignore", adaptive.ReadWarning)
    read = map(adaptive.read, model_files([str(models / "netlib")]))
    solved = [(model, adaptive.solve(model)) for model in read]
    slow = [model for model, result in solved if result.seconds > SLOW]
    restarts(solved)
    limits(slow)
    gaps(slow)


if __name__ == "__main__":
    main(Path(sys.argv[1]))
