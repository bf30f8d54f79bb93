import json
import math
import os
import subprocess
import sys

import highspy
import numpy as np
import pytest
from helpers import INSTANCES

import adaptive
from adaptive.bench import files, rivals
from adaptive.bench.files import Expected
from adaptive.bench.rivals import Run
from adaptive.core.options import Options

MODELS = {
    "a.lp": "max\n x + y\nst\n x + 2 y <= 4\n 3 x + y <= 7\nend\n",
    "b.lp": "min\n x\nst\n x + y >= 2\n x + y <= 1\nend\n",
}


@pytest.fixture
def folder(write):
    def with_expected(rows):
        for name, text in MODELS.items():
            write(name, text)
        return write("expected.csv", "file,status,objective\n" + rows).parent

    return with_expected


def test_ratios_follow_from_the_lines(cli, folder):
    models = folder("a.lp,optimal,3\nb.lp,infeasible,\n")
    ran = cli("bench", "files", models, "--against", "highs", "--json", "--repeat", 2)
    a, b, last = ran.records
    summary = last["summary"]
    assert (ran.code, summary["solved"], summary["wrong"]) == (0, 2, 0)
    assert max(a["error"], a["highs"]["error"]) < 1e-12

    def mean(first, second):
        return math.sqrt((first["seconds"] + 0.01) * (second["seconds"] + 0.01)) - 0.01

    theirs = a["highs"]["seconds"] + b["highs"]["seconds"]
    assert summary["total_ratio"] == pytest.approx((a["seconds"] + b["seconds"]) / theirs)
    assert summary["mean_ratio"] == pytest.approx(mean(a, b) / mean(a["highs"], b["highs"]))


@pytest.mark.parametrize("rows", ["a.lp,optimal,3.0001\n", "b.lp,optimal,1\n"])
def test_a_wrong_answer_fails(cli, folder, rows):
    ran = cli("bench", "files", folder(rows), "--against", "highs")
    assert (ran.code, ran.out.count("WRONG")) == (1, 1)
    assert "adaptive: 1 of 2 solved, 1 wrong" in ran.out


def test_a_bad_file_does_not_stop_the_rest(cli, folder, write):
    write("0.mps", "")
    ran = cli("bench", "files", folder(""))
    assert ran.code == 2
    assert "0.mps: the file is empty" in ran.err
    assert "2 of 2 solved" in ran.out


def test_a_bad_table_is_named(cli, folder):
    ran = cli("bench", "files", folder("a.lp,optimal,three\n"))
    assert ran.code == 2
    assert "expected.csv" in ran.err


def test_a_directory_without_models(cli, tmp_path):
    ran = cli("bench", "files", tmp_path)
    assert ran.code == 2
    assert "no .mps or .lp file" in ran.err


def test_the_best_of_highs_is_named(cli, folder):
    models = folder("a.lp,optimal,3\nb.lp,infeasible,\n")
    ran = cli("bench", "files", models, "--against", "highs-best", "--threads", 2, "--shift", 1)
    assert [line.split()[-1] in rivals.LP_METHODS for line in ran.out.splitlines()[2:4]] == [1, 1]
    assert "highs-best: 2 of 2 solved, 0 wrong" in ran.out
    assert "Threads: 2 for adaptive, and always 1 for HiGHS." in ran.out
    assert "shifted by 1 s." in ran.out


def test_standard_output_holds_only_the_records(folder):
    arguments = "bench", "files", folder(""), "--against", "highs-best", "--json", "--shift", "1"
    buffered = {name: value for name, value in os.environ.items() if name != "PYTHONUNBUFFERED"}
    command = [sys.executable, "-m", "adaptive", *arguments]
    ran = subprocess.run(command, capture_output=True, env=buffered, check=True)
    a, b, last = map(json.loads, ran.stdout.splitlines())
    assert a["highs-best"]["method"] in rivals.LP_METHODS
    mean = math.sqrt((a["seconds"] + 1) * (b["seconds"] + 1)) - 1
    assert last["summary"]["mean_seconds"] == pytest.approx(mean)
    assert (last["summary"]["threads"], last["summary"]["highs-best"]["threads"]) == (1, 1)


@pytest.mark.parametrize("method", rivals.LP_METHODS)
def test_each_method_of_highs_really_runs(method):
    highs = rivals.loaded_highs(adaptive.read(INSTANCES / "diet.lp"), Options(threads=2), method)
    highs.run()
    assert (highs.getInfo().ipm_iteration_count > 0) == (method != "simplex")
    assert highs.getBasis().valid
    assert highs.getOptionValue("threads")[1] == 1


@pytest.mark.parametrize(
    ("outcomes", "best", "limits"),
    [
        ([("optimal", 3, 5), ("optimal", 3, 2), ("time_limit", None, 2)], "hipo", [9, 5, 2]),
        ([("optimal", 4, 1), ("error", None, 1), ("optimal", 3, 7)], "simplex", [9, 9, 9]),
        ([("infeasible", None, 1), ("time_limit", None, 9), ("error", None, 0)], "hipo", [9] * 3),
    ],
)
def test_the_quickest_right_method_counts(folder, monkeypatch, outcomes, best, limits):
    given = []

    def scripted(model, options, method):
        given.append(options.time_limit)
        status, objective, seconds = outcomes[rivals.LP_METHODS.index(method)]
        return Run(status, objective, 0, seconds, method=method)

    monkeypatch.setattr(rivals, "run_highs", scripted)
    path = folder("a.lp,optimal,3\n") / "a.lp"
    runs = files.measure(path, Options(time_limit=9), "highs-best", 1).runs
    assert (runs["highs-best"].method, given) == (best, limits)


def test_without_hipo_nothing_is_timed(cli, folder, monkeypatch):
    class WithoutHipo(highspy.Highs):
        def setOptionValue(self, name, value):
            return super().setOptionValue(name, "missing" if value == "hipo" else value)

    monkeypatch.setattr(highspy, "Highs", WithoutHipo)
    ran = cli("bench", "files", folder(""), "--against", "highs-best")
    assert (ran.code, ran.out) == (2, "")
    assert "refuses its method hipo" in ran.err
    assert "pip install highspy==" in ran.err
    assert cli("bench", "files", folder(""), "--against", "highs").code == 0


@pytest.mark.parametrize(
    ("expected", "objective", "bound", "wrong"),
    [
        (("optimal", 10), 11, 9, False),
        (("optimal", 10), 9, 11, False),
        (("optimal", 10), 11, 10.000001, False),
        (("optimal", 10), 11, 10.1, True),
        (("optimal", 10), 9.9, 9, True),
        (("optimal", 10), 11, None, True),
        (("optimal", None), 11, 9, False),
        (("unbounded", None), 11, 9, True),
    ],
)
def test_a_gap_must_hold_the_optimum(expected, objective, bound, wrong):
    assert Expected(*expected).contradicts(Run("gap_reached", objective, 0, 0, bound)) == wrong


def test_both_solvers_stop_at_the_gap_with_integers(cli, write):
    rng, names = np.random.default_rng(0), [f"x{j}" for j in range(25)]
    value, *rows = (" + ".join(f"{rng.integers(50, 99)} {x}" for x in names) for _ in range(5))
    limits = "".join(f"{row} <= 900\n" for row in rows)
    path = write("m.lp", f"max\n{value}\nst\n{limits}binary\n{' '.join(names)}\nend\n")
    optimum = adaptive.solve(adaptive.read(path)).objective
    write("expected.csv", f"file,status,objective\nm.lp,optimal,{optimum}\n")
    ran = cli("bench", "files", path, "--against", "highs-best", "--gap", 0.5, "--json")
    record, last = ran.records
    assert (record["status"], record["highs-best"]["status"]) == ("gap_reached",) * 2
    assert record["highs-best"]["method"] == "mip"
    assert (ran.code, last["summary"]["solved"], last["summary"]["highs-best"]["solved"]) == (
        0,
        1,
        1,
    )


def test_the_settings_reach_our_solve(cli, folder, monkeypatch):
    seen = []
    monkeypatch.setattr(files, "run_ours", lambda _, o: seen.append(o) or Run("optimal", 3, 0, 0))
    model = folder("") / "a.lp"
    assert cli("bench", "files", model, "--shift", 0).code == 0
    cli("bench", "files", model, "--threads", 2, "--gap", 0.1, "--interior", "never")
    assert seen == [Options(threads=1), Options(threads=2, gap=0.1, interior="never")]


@pytest.mark.parametrize(
    "flags",
    ["--interior always --method dual", "--gap 0.1 --method pam", "--gap inf", "--shift inf"],
)
def test_bad_settings_are_usage_errors(cli, folder, flags):
    ran = cli("bench", "files", folder(""), *flags.split())
    assert (ran.code, ran.out) == (2, "")
