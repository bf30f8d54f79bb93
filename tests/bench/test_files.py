import math

import pytest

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
