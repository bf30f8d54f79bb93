"""What a restart saves, and what a stop before the end leaves.

Usage: anytime.py MODELS, a directory that holds the sets netlib and hard.
"""

import math
import sys
import warnings
from collections.abc import Iterable, Sequence
from functools import partial
from pathlib import Path
from statistics import median

import numpy as np

import adaptive
from adaptive import Model, Result
from adaptive.bench.files import model_files

Solved = Sequence[tuple[Model, Result]]
SLOW = 0.02  # seconds; a quicker solve cannot be stopped at a share of its time
HARD = 1.0  # seconds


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
            solve = partial(adaptive.solve, changed, max_iter=30_000, interior="never")
            warm, cold = solve(start=result), solve()
            shares.append(warm.iterations / max(cold.iterations, 1))
        middle, high = np.percentile(shares, [50, 90])
        print(f"Restart, other {subject}: median {middle:.1%}, 90th percentile {high:.1%}")


def gap(result: Result) -> float:
    if result.objective is None or result.bound is None:
        return math.inf
    return abs(result.objective - result.bound) / max(1.0, abs(result.objective))


def stops(models: Iterable[Model], least_seconds: float, threads: int) -> None:
    """Each model's stops follow its plain solve at once, since a machine's speed drifts."""
    limited: dict[float, list[Result]] = {0.25: [], 0.5: [], 0.75: []}
    early: dict[float, list[tuple[Result, float]]] = {0.1: [], 0.01: []}
    for model in models:
        solve = partial(adaptive.solve, model, threads=threads)
        if (plain := solve().seconds) < 3:
            plain = min(plain, solve().seconds)
        if plain > least_seconds:
            for share, results in limited.items():
                results.append(solve(time_limit=share * plain))
            for wanted, runs in early.items():
                runs.append((solve(gap=wanted), plain))
    print(f"With --threads {threads}, {len(limited[0.5])} models take over {least_seconds} s")
    for share, results in limited.items():
        plans = sum(result.x is not None for result in results)
        bounds = sum(result.bound is not None for result in results)
        middle = median([gap(result) for result in results] or [math.inf])
        print(
            f"At {share:.0%} of the time: {plans} plans, {bounds} bounds, median gap {middle:.1%}"
        )
    for wanted, runs in early.items():
        count = sum(result.status == "gap_reached" for result, _ in runs)
        time = median([result.seconds / plain for result, plain in runs] or [math.nan])
        print(f"--gap {wanted}: {count} stop early; median time {time:.2f} of a plain solve's")


def main(models: Path) -> None:
    warnings.simplefilter("ignore", adaptive.ReadWarning)
    netlib, hard = (model_files([str(models / name)]) for name in ("netlib", "hard"))
    solved = [(model, adaptive.solve(model, threads=1)) for model in map(adaptive.read, netlib)]
    restarts(solved)
    print("Netlib")
    stops((model for model, _ in solved), SLOW, threads=1)
    print("Hard")
    for threads in (1, 2):
        stops(map(adaptive.read, hard), HARD, threads)


if __name__ == "__main__":
    main(Path(sys.argv[1]))
