"""Shortest tours of random towns: by `lazy=`, and by solving again with the rows that were broken.

Usage: python benchmarks/tours.py [SEEDS] [TOWNS...]
"""

import runpy
import sys
from pathlib import Path
from time import perf_counter

import numpy as np

import adaptive

EXAMPLE = runpy.run_path(str(Path(__file__).parents[1] / "examples" / "travelling_salesman.py"))
TIME_LIMIT = 300.0


def lazily(towns: np.ndarray) -> adaptive.Result:
    model, against_subtours = EXAMPLE["tour_model"](towns)
    return adaptive.solve(model, lazy=against_subtours, threads=1, time_limit=TIME_LIMIT)


def in_rounds(towns: np.ndarray) -> adaptive.Result:
    model, against_subtours = EXAMPLE["tour_model"](towns)
    solver, end = adaptive.Solver(model), perf_counter() + TIME_LIMIT
    while True:
        result = solver.solve(threads=1, time_limit=max(end - perf_counter(), 0.0))
        if result.status != "optimal" or (rows := against_subtours(result.x)) is None:
            return result
        solver.add_rows(*rows)


def main(seeds: int = 3, *sizes: int) -> None:
    print("towns  seed    length  lazy (s)  rounds (s)  ratio")
    for size in sizes or (200, 300):
        for seed in range(seeds):
            towns, seconds, results = (
                np.random.default_rng(seed).integers(0, 1000, (size, 2)),
                [],
                [],
            )
            for way in (lazily, in_rounds):
                began = perf_counter()
                results.append(way(towns))
                seconds.append(perf_counter() - began)
            lengths = {result.objective for result in results if result.status == "optimal"}
            assert len(lengths) <= 1, "the two ways disagree"
            stops = ", ".join(
                f"{way} stopped"
                for way, result in zip(("lazy", "rounds"), results, strict=True)
                if result.status != "optimal"
            )
            print(
                f"{size:5} {seed:5} {max(lengths, default=np.nan):9.0f} {seconds[0]:9.1f} "
                f"{seconds[1]:11.1f} {seconds[0] / seconds[1]:6.2f}  {stops}".rstrip(),
                flush=True,
            )


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
