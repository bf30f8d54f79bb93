"""Files for and from other solvers."""

import csv
import re
import shutil
import subprocess
from fractions import Fraction
from pathlib import Path

import pytest
from vipr import verified

import adaptive
from adaptive.core.decimals import exact_numbers

FOLDER = Path(__file__).parent / "lp" / "cases" / "exchange"
CASES = list(csv.DictReader((FOLDER / "expected.csv").read_text().splitlines()))


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["file"])
def test_file_as_it_is_and_converted(cli, tmp_path, case):
    files = [FOLDER / case["file"], tmp_path / "m.lp", tmp_path / "m.mps"]
    assert [cli("convert", files[0], file).code for file in files[1:]] == [0, 0]
    records = cli("solve", *files, "--json").records
    expected = "optimal", float(case["objective"])
    assert {(r["status"], r["objective"]) for r in records} == {expected}
    warns = case["note"].endswith("and warn")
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


def remarks(cli, source, target, *flags):
    return cli("convert", source, target, "--json", *flags).records[0]["remarks"]


@pytest.mark.parametrize(
    ("name", "of_lp", "of_mps"),
    [
        ("indicator.mps", ["CBC and CLP misread"], ["CBC, lp_solve"]),
        ("semi-integer.lp", [], ["refuse the bound SI"]),
        ("semi-lower0.lp", [], []),
        ("semi-negative.lp", ["SCIP, CBC"], ["SCIP, CBC"]),
        ("sos.lp", [], ["lp_solve"]),
        ("sos-column-S1.lp", [], ["'S1': it is '_S1' (and 1 more", "lp_solve"]),
    ],
)
def test_convert_warns_of_conditions_that_others_misread(cli, tmp_path, name, of_lp, of_mps):
    for ending, expected in ("lp", of_lp), ("mps", of_mps):
        for flags in (), ("--portable",):
            said = remarks(cli, FOLDER / name, tmp_path / f"m.{ending}", *flags)
            assert all(words in remark for words, remark in zip(expected, said, strict=True))


@pytest.mark.parametrize("ending", ["lp", "mps"])
@pytest.mark.parametrize(
    ("bounds", "is_semi", "warning"),
    [
        ("0 <= x <= 9", False, None),
        ("-5 <= x <= 9", False, None),
        ("-5 <= x <= 0", False, None),
        ("x >= 0", False, None),
        ("2 <= x <= 9", True, None),
        ("x >= 2", True, "no upper bound, such as 'x'"),
        ("-inf <= x <= -2", True, "below zero, such as 'x'"),
    ],
)
def test_only_a_gap_makes_a_column_semi_continuous(cli, write, ending, bounds, is_semi, warning):
    text = (FOLDER / "semi-lower0.lp").read_text().replace("0 <= x <= 9", bounds)
    source, target = write("in.lp", text), write(f"out.{ending}", "")
    assert [warning in said for said in remarks(cli, source, target)] == [True] * bool(warning)
    old, new = adaptive.read(source), adaptive.read(target)
    assert new.semicontinuous.tolist() == [is_semi, False]
    assert (new.lower[0], new.upper[0]) == (old.lower[0], old.upper[0])


def test_conditions_are_warned_of_beside_several_objectives(cli, write, tmp_path):
    text = (FOLDER / "indicator.mps").read_text().replace(" L  r1", " N  other\n L  r1")
    [remark] = remarks(cli, write("m.mps", text), tmp_path / "m.lp")
    assert "indicator" in remark


def test_only_a_member_of_a_set_loses_the_name_s1(cli, write, tmp_path):
    text = (FOLDER / "sos-column-S1.lp").read_text().replace("S1:1 ", "").replace("S4", "_S2")
    cli("convert", write("m.lp", text), tmp_path / "m.mps")
    assert adaptive.read(tmp_path / "m.mps").column_names == ("S1", "_S2_2", "s3", "_S2")


@pytest.mark.skipif(not shutil.which("cbc"), reason="CBC is not installed")
@pytest.mark.parametrize("case", CASES, ids=lambda case: case["file"])
def test_cbc_agrees_unless_we_warn_of_it(cli, tmp_path, case):
    for path in tmp_path / "m.lp", tmp_path / "m.mps":
        said = [remark.partition(";")[0] for remark in remarks(cli, FOLDER / case["file"], path)]
        ran = subprocess.run(["cbc", path, "solve"], capture_output=True, text=True)
        found = re.findall(r"(?:Objective value:|Optimal objective) +(\S+)", ran.stdout)
        agrees = bool(found) and float(found[-1]) == float(case["objective"])
        assert agrees or any("CBC" in remark for remark in said)


@pytest.mark.parametrize("column", ["x", "%x"])
def test_no_label_of_a_proof_opens_a_comment(cli, write, tmp_path, column):
    text = (FOLDER / "percent-name.mps").read_text().replace(" x ", f" {column} ")
    cli("solve", write("m.mps", text), "--exact", "-o", tmp_path / "p.vipr")
    assert list(map(str, verified((tmp_path / "p.vipr").read_text()))) == ["9/2", "9/2"]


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
