"""Answers whose integers are slightly off, and so open a big-M row."""

import json
from collections import Counter
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest

from adaptive import Model
from adaptive.io.writer import model_text

CASES = Path(__file__).parents[1] / "numerics" / "cases"


@pytest.mark.parametrize("name", ["check-bigm.json", "check-bigm.sol"])
def test_a_binary_that_is_almost_zero_opens_no_row(cli, name):
    ran = cli("check", CASES / "check-bigm.lp", CASES / name, "--json")
    [found] = ran.records
    assert (ran.code, found["status"]) == (1, "invalid")
    assert found["violations"][0] == {"kind": "upper bound of row", "name": "open", "error": 5}


def made_up(rng):
    """Return flows with switches, a point that keeps the rows, and whether it does when rounded."""
    k = rng.integers(1, 5)
    big, whole = 10 ** rng.integers(4, 13, k), rng.integers(0, 2, k)
    off = [Fraction(int(rng.choice([0, 1, 5, 9])), 10 ** int(rng.integers(7, 12))) for _ in big]
    switches = [int(w) + (1 - 2 * int(w)) * e for w, e in zip(whole, off, strict=True)]
    flows = [min(int(M * y), int(rng.integers(0, 9))) for M, y in zip(big, switches, strict=True)]
    A = np.hstack([np.eye(k), -np.diag(big)])
    integer, upper = np.repeat([False, True], k), np.repeat([np.inf, 1], k)
    model = Model(rng.integers(1, 99, 2 * k), A, row_upper=0, upper=upper, integer=integer)
    return model, [*flows, *switches], all(w or not f for w, f in zip(whole, flows, strict=True))


@pytest.mark.parametrize("form", ["sol", "csv", "floats", "fractions", "certificate"])
def test_made_up_answers_are_valid_only_if_the_rounded_plan_holds(cli, write, form):
    seen = Counter()
    for seed in range(40):
        model, x, holds = made_up(np.random.default_rng(seed))
        floats = dict(zip(model.column_names, map(float, x), strict=True))
        record = {"status": "time_limit", "nodes": 1, "x": floats}
        if form == "fractions":
            record["exact"] = {"x": dict(zip(floats, map(str, x), strict=True))}
        if form == "certificate":
            record["certificate"] = {"version": 1, "cuts": [], "tree": ["leaf 1"]}
        text = {
            "sol": "".join(f"{name} {value}\n" for name, value in floats.items()),
            "csv": "".join(f"{name},{value}\n" for name, value in floats.items()),
        }.get(form, json.dumps(record))
        is_valid = holds and (form not in ("fractions", "certificate") or x == list(map(round, x)))
        files = write("m.lp", model_text(model, "lp").text), write("answer", text)
        assert cli("check", *files).code == (0 if is_valid else 1), seed
        seen[is_valid] += 1
    assert len(seen) == 2


@pytest.mark.parametrize(("y", "status"), [("1/3", "valid"), ("333333333333/1000000000000", "")])
def test_fractions_must_keep_the_rows_of_an_lp_exactly(cli, write, y, status):
    record = {"status": "time_limit", "exact": {"x": {"y": y}}}
    files = write("m.lp", "min\n y\nst\n r: 3 y >= 1\nend\n"), write("s.json", json.dumps(record))
    [found] = cli("check", *files, "--json").records
    assert found["status"] == (status or "invalid")
    assert ("must hold exactly" in "".join(found["faults"])) == (not status)


@pytest.mark.parametrize(("low", "code"), [("1e8", 0), ("100000000.5", 1)])
def test_unbounded_needs_a_plan_with_no_tolerated_breach(cli, write, low, code):
    model = write("m.lp", f"max\n z\nst\n a: x + y >= {low}\n b: x + y <= 1e8\nend\n")
    record = {"status": "unbounded", "x": {"x": 1e8}, "ray": {"z": 1}}
    assert cli("check", model, write("s.json", json.dumps(record))).code == code
    record = {"status": "time_limit", "x": {"x": 1e8}}
    assert cli("check", model, write("s.json", json.dumps(record))).code == 0
