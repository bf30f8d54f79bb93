import json
import os

import pytest
from helpers import INSTANCES

WORKSHOP = INSTANCES / "workshop.mps"
INFEASIBLE = "min\n x\nst\n low: x + y >= 2\n high: x + y <= 1\nend\n"
UNBOUNDED = "max\n x\nst\n x - y <= 1\nend\n"
KEYS = {
    "model", "status", "message", "method", "objective", "bound", "iterations", "seconds",
    "x", "duals", "reduced_costs", "ray",
}  # fmt: skip


def test_text(cli):
    ran = cli("solve", WORKSHOP)
    assert (ran.code, ran.err) == (0, "")
    for part in ("4 rows, 4 columns", "beta", "Status:     optimal", "Objective:  4520\n"):
        assert part in ran.out
    assert "  chairs   48\n" in ran.out


def test_zero_values_are_left_out(cli):
    out = cli("solve", INSTANCES / "diet.lp").out
    assert "oats" in out
    assert "eggs" not in out


def test_quiet(cli):
    assert cli("solve", WORKSHOP, "--quiet").out == "optimal 4520\n"
    assert cli("solve", WORKSHOP, "--quiet", "--min").out == "optimal 0\n"


@pytest.mark.parametrize("method", ["adaptive", "dual", "support"])
def test_json(cli, method):
    [record] = cli("solve", WORKSHOP, "--json", "--method", method).records
    assert set(record) >= KEYS
    assert set(record["seconds"]) == {"read", "solve"}
    assert (record["status"], record["method"]) == ("optimal", method)
    assert record["x"] == pytest.approx({"chairs": 48, "tables": 12, "desks": 10, "shelves": 16})
    assert list(record["duals"]) == ["timber", "joinery", "varnish", "seating"]


def test_presolve_is_on_unless_refused(cli, write):
    model = write("m.lp", "min\n x + 2 y\nst\n x + y = 3\nend\n")
    assert cli("solve", model, "--json").records[0]["iterations"] == 0
    assert cli("solve", model, "--json", "--no-presolve").records[0]["iterations"] == 1


def test_infeasible(cli, write):
    ran = cli("solve", write("m.lp", INFEASIBLE), "--json")
    assert ran.code == 3
    assert (ran.records[0]["x"], ran.records[0]["ray"]) == (None, {"low": 1, "high": -1})


def test_unbounded(cli, write):
    ran = cli("solve", write("m.lp", UNBOUNDED))
    assert ran.code == 4
    assert "for ever along:\n  x  1\n  y  1\n" in ran.out
    assert "Objective" not in ran.out


@pytest.mark.parametrize(
    ("flag", "status"), [("--max-iter", "iteration_limit"), ("--time-limit", "time_limit")]
)
def test_limits(cli, flag, status):
    ran = cli("solve", WORKSHOP, flag, 0, "--json")
    assert (ran.code, ran.records[0]["status"]) == (5, status)


def test_several_models_give_the_largest_code(cli, write):
    ran = cli("solve", write("m.lp", INFEASIBLE), "missing.mps", WORKSHOP, "--json")
    assert ran.code == 3
    assert [record["status"] for record in ran.records] == ["infeasible", "error", "optimal"]
    assert set(ran.records[1]) == set(ran.records[2])


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "m: the file is empty"),
        (bytes(range(256)), "binary"),
        ("NAME\nROWS\n N c\nCOLUMNS\n x c 1 r 2\nENDATA\n", "m:5: "),
        ("NAME\nROWS\n N c\nCOLUMNS\n x c nan\nENDATA\n", "m:5: "),
        ("NAME\nROWS\n N c\nCOLUMNS\n x c", "m:5: "),
        ("min\n x + [ x^2 ] / 2\nst\n x >= 1\nend\n", "m:2: quadratic"),
        ("min\n x\nst\n x >= 1\ngeneral constraints\n x = ABS ( y )\nend\n", "general con"),
    ],
)
def test_bad_input_gets_one_message(cli, write, content, message):
    ran = cli("solve", write("m", content))
    assert (ran.code, ran.out, ran.err.count("error:")) == (2, "", 1)
    assert message in ran.err.splitlines()[0]


def test_an_error_shows_its_line_shortened_and_escaped(cli, write):
    ran = cli("solve", write("m", "min\n x\nst\n x >= 1 y\nend\n"))
    assert ran.err.splitlines()[1:] == ["  4 |  x >= 1 y"]
    ran = cli("solve", write("m", "min\n" + "x + " * 9999 + "[ \x1b[2J" + " + y" * 9999))
    assert len(ran.err) < 400
    assert "\x1b" not in ran.err


@pytest.mark.parametrize(
    "arguments",
    [
        ("--max", "--min"),
        ("--time-limit", "nan"),
        ("--max-iter", "-1"),
        ("--method", "magic"),
        ("-o", "plan.txt"),
        ("-o", "no/such/plan.sol"),
        ("-o", "plan.sol", WORKSHOP),
    ],
)
def test_bad_usage(cli, arguments):
    ran = cli("solve", WORKSHOP, "--json", *arguments)
    assert (ran.code, ran.records[0]["status"]) == (2, "error")
    assert ran.records[0]["message"] in ran.err


def test_a_warning_is_one_line(cli, write):
    ran = cli("solve", write("m.lp", "min\n x\nst\n x + 1 >= 1.5\nend\n"), "-q")
    assert (ran.out, ran.err.count("\n")) == ("optimal 0.5\n", 1)
    assert ran.err.startswith("warning: ")


def test_output_files(cli, tmp_path):
    [record] = cli("solve", INSTANCES / "diet.lp", "--json", "-o", tmp_path / "a.json").records
    assert json.loads((tmp_path / "a.json").read_text()) == record
    cli("solve", INSTANCES / "diet.lp", "-o", tmp_path / "a.sol")
    lines = (tmp_path / "a.sol").read_text().splitlines()
    pairs = [line.split() for line in lines if not line.startswith("#")]
    assert {name: float(value) for name, value in pairs} == record["x"]
    assert "# status: optimal" in lines


def test_an_unreadable_model_leaves_the_output_alone(cli, write):
    old = write("old.sol", "x 1\n")
    assert cli("solve", "missing.mps", "-o", old).code == 2
    assert old.read_text() == "x 1\n"


def test_a_failed_write_leaves_the_old_file_and_still_reports(cli, write, monkeypatch):
    def full_disk(_):
        raise OSError(28, "No space left on device")

    old = write("old.sol", "x 1\n")
    monkeypatch.setattr(os, "fsync", full_disk)
    ran = cli("solve", WORKSHOP, "-o", old, "-q")
    assert (ran.code, ran.out) == (2, "optimal 4520\n")
    assert "No space left" in ran.err
    assert [file.read_text() for file in old.parent.iterdir()] == ["x 1\n"]


def test_replacing_keeps_links_and_permissions(cli, write):
    old = write("old.sol", "x 1\n")
    old.chmod(0o600)
    link = old.with_name("link.sol")
    link.symlink_to(old)
    cli("solve", WORKSHOP, "-o", link)
    assert "chairs" in old.read_text()
    assert old.stat().st_mode & 0o777 == 0o600


def test_stats_show_each_part(cli):
    model = INSTANCES / "power-schedule.lp"
    [plain], [record] = (cli("solve", model, "--json", *flag).records for flag in ([], ["--stats"]))
    assert "stats" not in plain
    assert (record["iterations"], record["x"]) == (plain["iterations"], plain["x"])
    found = dict.fromkeys(("presolver", "separator", "heuristic"), 0)
    for part in record["stats"]:
        assert part["calls"] >= part["successes"] >= (part["found"] > 0)
        found[part["kind"]] += part["found"]
    assert min(found.values()) > 0
    text = cli("solve", model, "--stats", "--quiet").out
    assert all(word in text for word in ("Stage", "Presolver", "probing", "gomory", "Plans"))
    assert "doubleton equations" in cli("solve", INSTANCES / "workshop.mps", "--stats").out
