"""Random models as lp_solve writes them. Its search errs on sets, so enumeration settles a dispute.

`python tests/io/test_lp_solve_writes.py 3000` tries that many models.
"""

import itertools
import math
import random
import re
import shutil
import subprocess
import sys
import tempfile
import warnings
from collections import Counter
from pathlib import Path

import numpy as np
import pytest
from scipy.optimize import milp

import adaptive
from adaptive import SOS, Model

pytestmark = pytest.mark.skipif(not shutil.which("lp_solve"), reason="lp_solve is not installed")

NAMES = ["x", "y[1]", "q<a>", "z_2.b", "S1", "RHS", "a_rather_long_name", "e1", "p^k", "w#"]
INF = math.inf


def random_model(rng):
    n, m = rng.randint(3, 6), rng.randint(1, 3)
    ranges = [(0, 4), (0, 7), (2, 6), (1.5, 5), (0, INF), (2, INF)]
    members = [sorted(rng.sample(range(n), rng.randint(2, n))) for _ in range(rng.randint(0, 2))]
    sets = [SOS(rng.randint(1, 2), each, rng.sample(range(1, 20), len(each))) for each in members]
    semi = [rng.random() < 0.3 for _ in range(n)]
    is_plain = [not semi[j] and all(j not in each for each in members) for j in range(n)]
    signed = [(-3, 4), (-INF, 5), (-6, -2), (3, 3)]
    bounds = [rng.choice(ranges + signed * plain) for plain in is_plain]
    bounds = [
        (0, up) if not (plain or is_semi) else (low, up)
        for (low, up), plain, is_semi in zip(bounds, is_plain, semi, strict=True)
    ]
    rows = [[rng.choice([0, 0, 1, 2, -1, 2.5]) for _ in range(n)] for _ in range(m)]
    limits = [rng.choice([(-INF, 9), (1, INF), (-2, 8), (5, 5), (-INF, INF)]) for _ in rows]
    return Model(
        [rng.randint(-5, 5) for _ in range(n)],
        [*rows, [1] * n],
        *zip(*limits, (-20, 20), strict=True),
        *zip(*bounds, strict=True),
        sense=rng.choice(["min", "max"]),
        constant=rng.choice([0, 0, 7, -2.5]),
        integer=[rng.random() < 0.3 for _ in range(n)],
        semicontinuous=semi,
        sos=sets,
        column_names=rng.sample(NAMES, n),
    )


def as_text(model):
    names = np.array(model.column_names)

    def terms(values):
        return " ".join(f"{v:+g} {name}" for v, name in zip(values, names, strict=True) if v)

    def limits(lower, middle, upper):
        if lower == upper:
            return f"{middle} = {lower:g};"
        return f"{max(lower, -1e30):g} <= {middle} <= {min(upper, 1e30):g};"

    lines = [f"{model.sense}: {model.constant:+g} {terms(model.c)};"]
    for i, row in enumerate(model.A.toarray()):
        middle = terms(row) or f"0 {names[0]}"
        lines.append(f"r{i}: {limits(model.row_lower[i], middle, model.row_upper[i])}")
    lines += map(limits, model.lower, names, model.upper)
    for word, flags in ("int", model.integer), ("sec", model.semicontinuous):
        lines += [f"{word} {', '.join(names[flags])};"] * bool(flags.any())
    lines += ["sos"] * bool(model.sos)
    for kind, columns, weights, name in model.sos:
        members = map("{}:{:g}".format, names[list(columns)], weights)
        lines.append(f"{name}: {', '.join(members)} <= {kind};")
    return "\n".join(lines) + "\n"


def enumerated(model):
    """The optimum over each choice of the columns that are 0, or None."""
    sign, n = (1 if model.sense == "min" else -1), model.shape[1]
    windows = [
        [set(each.columns) - set(each.columns[k : k + each.kind]) for k in range(len(each.columns))]
        for each in model.sos
    ]
    switches = [[set(), {j}] for j in np.flatnonzero(model.semicontinuous)]
    values = []
    for zeros in {frozenset().union(*choice) for choice in itertools.product(*windows, *switches)}:
        is_zero = np.isin(np.arange(n), list(zeros))
        lower, upper = np.where(is_zero, 0, model.lower), np.where(is_zero, 0, model.upper)
        found = milp(
            sign * model.c,
            integrality=model.integer,
            bounds=(np.where(model.integer, np.ceil(lower), lower), upper),
            constraints=(model.A.toarray(), model.row_lower, model.row_upper),
        )
        if found.status not in (0, 2):
            return -sign * INF
        values += [found.fun] * (found.status == 0)
    return sign * min(values) + model.constant if values else None


def optimum(path):
    with warnings.catch_warnings(action="ignore"):
        model = adaptive.read(path)
    result = adaptive.solve(model)
    if result.status == "unbounded":
        return INF if model.sense == "max" else -INF
    return result.objective


def compare(seed, folder):
    """Return who is right about the three files. Raise if we are not."""
    model = random_model(random.Random(seed))
    files = {flag: folder / f"m{flag}" for flag in ("-wlp", "-wfmps", "-wmps")}
    command = ["lp_solve", "-S1", *itertools.chain(*files.items())]
    out = subprocess.run(command, input=as_text(model), capture_output=True, text=True).stdout
    found = re.search(r"objective function: (\S+)", out)
    unbounded = INF if model.sense == "max" else -INF
    theirs = unbounded if "unbounded" in out else found and float(found[1])
    ours = [optimum(path) for path in files.values()]
    for path in files.values():
        path.unlink()
    if ours[2] is not None and model.sense == "max":  # fixed MPS has the negated objective
        ours[2] *= -1
    if ours == pytest.approx([theirs] * 3, abs=1e-6):
        return "both"
    assert ours == pytest.approx([enumerated(model)] * 3, abs=1e-5), (seed, as_text(model))
    return "only we"


def test_its_files_give_its_optimum(tmp_path):
    verdicts = Counter(compare(seed, tmp_path) for seed in range(40))
    assert verdicts["both"] >= 30


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        print(Counter(compare(seed, Path(scratch)) for seed in range(int(sys.argv[1]))))
