import io
import json
from fractions import Fraction
from unittest.mock import Mock

import pytest
from helpers import INSTANCES, in_floats, public_models, random_model

import adaptive
from adaptive import Model, solve
from adaptive._dispatch import published
from adaptive.bench.families import hilbert, klee_minty
from adaptive.core.answer import Answer
from adaptive.core.limits import Limits, Stopped
from adaptive.core.options import Options
from adaptive.exact import boosting, factors
from adaptive.io.solutions.writer import solution_record
from adaptive.io.writer import model_text
from adaptive.lp.exact_stage import made_exact


def lp(text):
    return adaptive.read(io.StringIO(text))


@pytest.mark.parametrize(
    "start", ["the engine's support", "the slacks", "no lifting", "no boosting"]
)
def test_random_models_agree_with_pam_in_fractions(start, monkeypatch):
    if start == "no lifting":
        monkeypatch.setattr(factors, "_LARGEST_LIFTED", 0)
    if start in ("the slacks", "no boosting"):
        monkeypatch.setattr(boosting, "MOST_ENTRIES", 0)
    seen = set()
    for seed in range(120):
        model = random_model(seed, 7)
        model = model.replace(A=model.A / 10, c=model.c / 100)
        if start == "the slacks":
            monkeypatch.setattr("adaptive.exact.driver._REFINEMENTS", 0)
            result = made_exact(model, Answer(status="numerical_trouble"), Limits(Options()))
        else:
            result = solve(model, exact=True)
        expected = solve(model, method="pam", tables=False)
        assert result.status == expected.status, seed
        assert result.status != "optimal" or result.exact.objective == expected.exact.objective
        seen.add(result.status)
    assert len(seen) == 3


@pytest.mark.parametrize("method", ["adaptive", "pam"])
def test_exact_results_pass_the_check_with_no_tolerance(cli, write, method):
    for seed in range(40):
        model = random_model(seed, 7)
        model = lp(model_text(model.replace(A=model.A / 7), "mps").text)
        record = solution_record("m", model, solve(model, method=method, exact=True), 0)
        files = write("m.mps", model_text(model, "mps").text), write("s.json", json.dumps(record))
        assert cli("check", *files, "--tolerance", 0).code == 0, seed


@pytest.mark.parametrize(
    ("text", "status"),
    [
        (
            "min\n x\nst\n x + 2 y = 1\nbounds\n x <= .33333333\n y <= .33333333",
            "infeasible",
        ),
        ("min\n x\nst\n x >= 0\nbounds\n 1.00000000000000000001 <= x <= 1", "infeasible"),
        ("max\n x - y\nst\n x - 1.00000000000000000001 y <= 0", "unbounded"),
        ("max\n x\nst\n x - y <= 1\n 1.00000000000000000001 y - x <= 0", "optimal"),
    ],
)
def test_what_floats_cannot_see(text, status):
    model = lp(text + "\nend\n")
    assert solve(model).status != status
    assert solve(model, exact=True).status == status


@pytest.mark.parametrize("member", [hilbert(14), klee_minty(50)], ids=["hilbert", "klee-minty"])
def test_ill_conditioned_families(member):
    assert solve(member.model, exact=True).exact == (member.objective, member.x)


@pytest.mark.parametrize(("path", "objective"), public_models("netlib", 2500))
def test_netlib(path, objective):
    found = solve(adaptive.read(path), exact=True).exact.objective
    assert float(found) == pytest.approx(objective, rel=1e-8)
    assert path.name != "afiro.mps.gz" or found == Fraction(-406659, 875)


def test_a_limit_in_the_exact_stage_claims_nothing_exact():
    model = Model([1, 1], [[1, 2]], 1)
    result = made_exact(model, in_floats(model), Limits(Options(time_limit=0)))
    assert (result.status, result.exact) == ("time_limit", None)


@pytest.mark.parametrize("stop", [Stopped("time_limit"), KeyboardInterrupt()])
def test_a_stop_anywhere_in_the_exact_stage_claims_nothing_exact(stop):
    model, limits = hilbert(4).model, Limits(Options())
    rough = in_floats(model)
    limits.check_time = Mock()
    assert made_exact(model, rough, limits).exact
    for calls in range(0, limits.check_time.call_count, 3):
        limits.check_time = Mock(side_effect=[None] * calls + [stop])
        result = made_exact(model, rough, limits)
        assert result.status == getattr(stop, "status", "interrupted")
        assert "exact" not in solution_record(
            "m", model, published(model, result, Options(), limits), 0
        )


@pytest.mark.parametrize("most_boosted", [0, 100])
def test_the_iteration_limit_holds_for_rational_steps(monkeypatch, most_boosted):
    monkeypatch.setattr("adaptive.exact.driver._REFINEMENTS", 0)
    monkeypatch.setattr(boosting, "MOST_ENTRIES", most_boosted)
    limits = Limits(Options(max_iter=2))
    result = made_exact(hilbert(6).model, Answer(status="numerical_trouble"), limits)
    assert (result.status, result.exact, limits.iterations) == ("iteration_limit", None, 2)


def test_values_beyond_floats(cli, write):
    rows = "".join(f" x{k + 1} - 3e200 x{k} <= 0\n" for k in range(25))
    model = write("m.lp", f"max\n x25\nst\n x0 <= 1\n{rows}end\n")
    [record] = cli("solve", model, "--exact", "--json").records
    assert (record["status"], record["objective"], record["x"]) == ("optimal", None, None)
    assert record["exact"]["objective"] == str(3**25) + "0" * 5000
    assert cli("check", model, write("s.json", json.dumps(record)), "--tolerance", 0).code == 0


def test_the_command(cli):
    exact = cli("solve", INSTANCES / "diet.lp", "--exact", "--json").records[0]["exact"]
    assert (exact["objective"], exact["x"]["oats"]) == ("16303/3830", "3")
    assert cli("solve", INSTANCES / "diet.lp", "--exact", "--gap", 0.1).code == 2
