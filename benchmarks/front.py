"""Time `pareto` beside Bensolve, in turn, on the same model.

Usage: front.py MODEL.vlp. It needs the package benpy, which needs Debian's libglpk-dev.
"""

import sys
from time import perf_counter

import benpy
import numpy as np

import adaptive

ROUNDS = 3


def bensolve_vertices(model: adaptive.Model, algorithm: str) -> int:
    problem = benpy.vlpProblem()
    problem.B, problem.P = model.A.toarray(), np.array([o.c for o in model.objectives])
    problem.a, problem.b = model.row_lower, model.row_upper
    problem.l, problem.s = model.lower, model.upper
    problem.opt_dir = 1 if model.sense == "min" else -1
    problem.options = problem.default_options | {"message_level": 0, "alg_phase2": algorithm}
    return int(sum(benpy.solve(problem).Primal.vertex_type))


def main(file: str) -> None:
    model = adaptive.read(file)
    solvers = {
        "adaptive": lambda: len(adaptive.pareto(model).vertices),
        "Bensolve, primal": lambda: bensolve_vertices(model, "primal"),
        "Bensolve, dual": lambda: bensolve_vertices(model, "dual"),
    }
    runs: dict[str, list[tuple[float, int]]] = {name: [] for name in solvers}
    for _ in range(ROUNDS):
        for name, count_vertices in solvers.items():
            began = perf_counter()
            count = count_vertices()
            runs[name].append((perf_counter() - began, count))
    ours = min(runs["adaptive"])[0]
    for name, (seconds, count) in zip(runs, map(min, runs.values()), strict=True):
        print(f"{name:17}{count:6} vertices {seconds:7.2f} s; ours over it {ours / seconds:.2f}")


if __name__ == "__main__":
    main(sys.argv[1])
