"""Files for and from other solvers."""

import csv
import shutil
import subprocess
from fractions import Fraction
from pathlib import Path

import pytest

import adaptive
from adaptive.core.decimals import exact_numbers

FOLDER = Path(__file__).parent / "lp" / "cases" / "exchange"
CASES = list(csv.DictReader((FOLDER / "expected.csv").read_text().splitlines()))


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["file"])
def test_file_as_it_is_and_converted(cli, tmp_path, case):
    files = [FOLDER / case["file"], tmp_path / "m.lp", tmp_path / "m.mps"]
    assert [cli("convert", files[0], file).code for file in files[1:]] == [0, 0]
    records = cli("solve", *files, "--json").records
    assert {(r["status"], r["objective"]) for r in records} == {("optimal", int(case["objective"]))}
    warns = case["note"].endswith("warn")
    assert [len(record["warnings"]) for record in records] == [warns, 0, 0]


@pytest.mark.parametrize(
    ("name", "ending", "readers", "optimum"),
    [
        ("constant.lp", "lp", "CBC", 11),
        ("constant.lp", "mps", "lp_solve", 11),
        ("maximum-for-cbc.lp", "mps", "CBC and CLP", -4),
    ],
)
def test_convert_says_who_will_misread_it(cli, tmp_path, name, ending, readers, optimum):
    path = tmp_path / f"m.{ending}"
    [remark] = cli("convert", FOLDER / name, path, "--json").records[0]["remarks"]
    assert readers in remark
    assert "--portable" in remark
    assert readers not in cli("convert", FOLDER / name, path, "--portable").err
    model = adaptive.read(path)
    assert (model.sense, model.constant, adaptive.solve(model).objective) == ("min", 0, optimum)


def test_the_portable_form_keeps_every_digit(cli, write, tmp_path):
    long = "1.00000000000000000001"
    text = f"max: {long} constant + {long}; c: {long} constant <= {long}; constant <= {long};"
    assert cli("convert", write("m.lp", text), tmp_path / "p.mps", "--portable").code == 0
    numbers, value = exact_numbers(adaptive.read(tmp_path / "p.mps")), Fraction(long)
    assert (numbers.c, numbers.A, numbers.upper) == ([-value, -value], [value], [value, 1])


def test_a_model_with_no_rows_gets_one_that_we_drop(cli, write):
    text = cli("convert", FOLDER / "no-rows.lp", "-").out
    assert "0 x >= 0" in text
    assert adaptive.read(write("m.lp", text)).shape == (0, 1)
    assert adaptive.read(write("m.lp", text.replace("0 x >= 0", "2 x >= 0"))).shape == (1, 1)


def test_only_a_ranged_row_is_written_with_xu(cli, tmp_path):
    model, basis = FOLDER / "basis-for-lp-solve.mps", tmp_path / "o.bas"
    cli("solve", model, "--write-support", basis)
    assert [line.split()[0] for line in basis.read_text().splitlines()[1:-1]] == ["XL", "XL"]
    assert cli("solve", model, "--support", basis, "--json").records[0]["iterations"] == 0


@pytest.mark.skipif(not shutil.which("lp_solve"), reason="lp_solve is not installed")
def test_lp_solve_takes_our_basis(cli, tmp_path):
    model, basis = FOLDER / "basis-for-lp-solve.mps", tmp_path / "o.bas"
    cli("solve", model, "--write-support", basis)
    ran = subprocess.run(["lp_solve", "-fmps", model, "-rbas", basis], capture_output=True)
    assert b"function: -11" in ran.stdout
