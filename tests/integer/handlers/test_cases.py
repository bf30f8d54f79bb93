"""The files of cases/, whose answers come from enumeration and from other solvers."""

import csv
from pathlib import Path

import pytest

FOLDER = Path(__file__).parent / "cases"
CASES = list(csv.DictReader((FOLDER / "expected.csv").read_text().splitlines()))


@pytest.mark.parametrize("ending", [None, "lp", "mps"])
@pytest.mark.parametrize("case", CASES, ids=lambda case: case["file"])
def test_a_file_gives_its_answer_and_check_accepts_it(case, ending, cli, tmp_path):
    model = original = FOLDER / case["file"]
    if ending:
        model = tmp_path / f"converted.{ending}"
        assert cli("convert", original, model).code == 0
    ran = cli("solve", model, "--json", "-o", tmp_path / "answer.json")
    [record] = ran.records
    assert record["status"] == case["status"]
    assert record["objective"] == (pytest.approx(float(case["objective"])) if record["x"] else None)
    if not ending:
        assert ("warning" in ran.err) == case["note"].endswith("warn.")
    assert cli("check", original, tmp_path / "answer.json").code == 0


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["file"])
def test_the_relaxation_says_what_it_drops_and_is_no_answer(case, cli, tmp_path):
    model, record, plan = FOLDER / case["file"], tmp_path / "r.json", tmp_path / "r.sol"
    ran = cli("solve", model, "--relax", "-o", record)
    assert "the relaxation drops" in ran.err
    assert " dropped" in ran.out
    assert cli("check", model, record).code == 0
    cli("solve", model, "--relax", "-o", plan)
    if ran.code == 0:
        assert (cli("check", model, plan).code, cli("check", model, plan, "--relax").code) == (1, 0)


@pytest.mark.parametrize(
    ("file", "plan", "broken"),
    [
        ("sos1-negative-bounds.lp", "a -1\nc 1", "special ordered set one"),
        ("sos2-weights-order.lp", "a 1\nb 1", "special ordered set pair"),
        ("sos2-weights-order.lp", "a 1\nd 1\nc 1", "special ordered set pair"),
        ("indicator-on-off.lp", "b 1\ny 2", "upper bound of indicator row on"),
        ("indicator-on-off.lp", "b 0\nx 3", "upper bound of indicator row off"),
        ("lpsolve-sec.lp", "a 4\nb 7", "lower bound of semi-continuous column a"),
        ("lpsolve-sec.lp", "a 5\nb 7\nc 0.1", "upper bound of semi-continuous column c"),
    ],
)
def test_check_names_the_broken_condition(file, plan, broken, cli, write):
    ran = cli("check", FOLDER / file, write("plan.sol", plan + "\n"))
    assert ran.code == 1
    assert broken in ran.out


@pytest.mark.parametrize(
    ("file", "claim"),
    [
        ("sos1-no-upper-bound.lp", '"status": "unbounded", "x": {}, "ray": {"a": 1, "b": 1}'),
        ("indicator-free-variable.lp", '"status": "unbounded", "x": {"y": 1}, "ray": {"x": 1}'),
        ("semicontinuous-crossed-bounds.mps", '"status": "infeasible"'),
        ("sos2-piecewise.lp", '"status": "infeasible"'),
        ("indicator-equality.mps", '"status": "infeasible", "ray": {"SETX": 1}'),
    ],
)
def test_check_rejects_a_false_verdict(file, claim, cli, write):
    assert cli("check", FOLDER / file, write("claim.json", f"{{{claim}}}")).code == 1


@pytest.mark.parametrize(
    "flags",
    [
        "--exact",
        "--explain",
        "--sensitivity",
        "--tables",
        "--method interior",
        "--method ellipsoid",
        "--support a",
        "--write-support b.bas",
    ],
)
def test_what_cannot_honour_a_set_refuses_it_by_name(flags, cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    ran = cli("solve", FOLDER / "sos1-negative-bounds.lp", *flags.split())
    assert ran.code == 2
    assert flags.split()[0] in ran.err
    assert "cannot honour the model's 1 special ordered set" in ran.err


@pytest.mark.parametrize("command", ["pareto", "pareto --walk", "stem"])
def test_several_objectives_refuse_conditions_or_say_what_they_drop(command, cli, write):
    text = "min multi-objectives\n p: x\n q: y\nst\n x + y >= 1\n"
    text += "bounds\n 2 <= x <= 3\n y <= 4\nsemi\n x\nend\n"
    arguments = *command.split(), write("m.lp", text)
    refused, relaxed = cli(*arguments), cli(*arguments, "--relax", "--json")
    assert (refused.code, relaxed.code) == (2, 0)
    assert "cannot honour the model's 1 semi-continuous column" in refused.err
    assert relaxed.err.count("warning: the relaxation drops 1 semi-continuous column") == 1
    plain = write("plain.lp", text.replace("2 <= x", "x").replace("semi\n x\n", ""))
    [ours], [theirs] = relaxed.records, cli(*command.split(), plain, "--json").records
    [warning] = ours["warnings"]
    assert warning.startswith("the relaxation drops 1 semi-continuous column")
    for key in ours.keys() - {"model", "seconds", "warnings"}:
        assert ours[key] == theirs[key], key


def test_info_counts_the_conditions(cli):
    files = [FOLDER / f for f in ("semi-integer.lp", "indicator-on-off.lp", "sos2-section.mps")]
    text = cli("info", *files).out
    assert all(words in text for words in ("3 semi-integer", "2 with an indicator", "1: 1 SOS2"))


def test_bench_shuffles_conditions_and_does_not_hand_them_to_highs(cli):
    assert "17 of 17 solved, 0 wrong" in cli("bench", "files", FOLDER, "--shuffle", 3).out
    ran = cli("bench", "files", FOLDER / "sos1-section.mps", "--against", "highs")
    assert (ran.code, "--against highs cannot honour" in ran.err) == (2, True)
