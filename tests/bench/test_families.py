import json
from dataclasses import replace

import highspy
import pytest

from adaptive.bench import growth
from adaptive.bench.families import FAMILIES, klee_minty


def test_the_sizes_of_the_paper():
    sizes = "3 5 7 10 12 15 17 20 23 25 27 30 33 35 37 40 42 45 47 50"
    assert growth.sizes_up_to(50) == list(map(int, sizes.split()))
    assert (growth.sizes_up_to(8), growth.sizes_up_to(1)) == ([3, 5, 7, 8], [1])


def test_dantzigs_rule_is_capped_and_not_extrapolated(cli):
    ran = cli("bench", "klee-minty", "--n", 10, "--cap", 100, "--json")
    runs = [record["solvers"]["dantzig"] for record in ran.records]
    assert [run["iterations"] for run in runs] == [7, 31, 100, None]
    assert [run["status"] for run in runs] == ["optimal", "optimal", "capped", "capped"]
    assert (ran.code, ran.records[-1]["optimum"]) == (0, str(5**10))


def test_hilbert_is_solved_exactly(cli):
    solvers = cli("bench", "hilbert", "--n", 10, "--json").records[-1]["solvers"]
    for name in ("pam_short", "pam_long", "dantzig"):
        assert solvers[name]["right"]
        assert list(solvers[name]["exact"]["x"].values()) == ["1"] * 10


def test_table_and_plot(cli, tmp_path, monkeypatch):
    # HiGHS refuses to run on one thread once another test has given it more.
    highspy.Highs.resetGlobalScheduler(True)
    monkeypatch.setenv("COLUMNS", "120")
    ran = cli("bench", "clausen", "--n", 5, "--against", "highs", "--plot", tmp_path / "a.svg")
    [row] = (line.split() for line in ran.out.splitlines() if line.startswith("5 "))
    assert (ran.code, row[4::3]) == (0, ["exact", "exact", "right", "exact", "right"])
    assert "HiGHS" in (tmp_path / "a.svg").read_text()


def test_a_wrong_answer_shows(cli, monkeypatch):
    family = replace(FAMILIES["klee-minty"], build=lambda n: klee_minty(n)._replace(objective=1))
    monkeypatch.setitem(FAMILIES, "klee-minty", family)
    ran = cli("bench", "klee-minty", "--n", 3)
    assert (ran.code, ran.out.count("WRONG")) == (1, 4)


def test_ctrl_c_keeps_the_finished_sizes(cli, monkeypatch):
    def build(n):
        if n > 3:
            raise KeyboardInterrupt
        return klee_minty(n)

    monkeypatch.setitem(FAMILIES, "klee-minty", replace(FAMILIES["klee-minty"], build=build))
    ran = cli("bench", "klee-minty", "--n", 9)
    assert ran.code == 130
    assert "\n3 " in ran.out


@pytest.mark.parametrize("file_format", ["lp", "mps"])
@pytest.mark.parametrize(
    ("family", "n", "optimum"),
    [("klee-minty", 50, 5**50), ("clausen", 30, 1), ("hilbert", 5, 15797 / 2520)],
)
def test_generated_models_are_solved(cli, write, family, n, optimum, file_format):
    text = cli("generate", family, "--n", n, "--format", file_format).out
    [record] = cli("solve", write("m", text), "--json").records
    assert (record["status"], record["objective"]) == ("optimal", pytest.approx(optimum, rel=1e-9))


def test_generate_to_a_file(cli, tmp_path):
    ran = cli("generate", "klee-minty", "--n", 50, "-o", tmp_path / "a.mps", "--json")
    assert json.loads(ran.out)["optimum"] == str(5**50)
    assert f"{5**50}\nENDATA" in (tmp_path / "a.mps").read_text()


@pytest.mark.parametrize(
    "arguments",
    [("--n", 401), ("--n", 3, "-o", "a.txt"), ("--n", 3, "-o", "a.lp", "--format", "mps")],
)
def test_bad_usage_of_generate(cli, arguments):
    ran = cli("generate", "klee-minty", *arguments)
    assert (ran.code, ran.out) == (2, "")
