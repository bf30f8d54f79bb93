"""Iterations of the default method, and of the papers' rule, beside plain dual steepest edge.

Usage: leaving.py MODELS, a directory that holds the set netlib.
"""

import sys
import warnings
from pathlib import Path
from statistics import geometric_mean

import adaptive
from adaptive.bench.files import model_files

RULES = {"--leaving auto": {}, "--leaving blocking": {"leaving": "blocking"}}
MOST = 30  # times the dual method's iterations, at which a solve is stopped


def main(folder: str) -> None:
    warnings.simplefilter("ignore", adaptive.ReadWarning)
    models = [adaptive.read(path) for path in model_files([Path(folder, "netlib")])]
    plain = [adaptive.solve(model, method="dual").iterations for model in models]
    for rule, settings in RULES.items():
        pairs = [
            (adaptive.solve(model, max_iter=MOST * count, interior="never", **settings), count)
            for model, count in zip(models, plain, strict=True)
            if count  # presolve solves the others
        ]
        ratios = [result.iterations / count for result, count in pairs]
        solved = sum(result.status == "optimal" for result, _ in pairs)
        print(
            f"{rule}: {solved} of {len(pairs)} solved; iterations over --method dual's: "
            f"geometric mean {geometric_mean(ratios):.2f}, greatest {max(ratios):.1f}"
        )


if __name__ == "__main__":
    main(sys.argv[1])
