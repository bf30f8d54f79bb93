import shutil
import subprocess

import highspy
import pytest
from helpers import INSTANCES, public_models

import adaptive
from adaptive.core.decimals import exact_numbers

WORKSHOP = INSTANCES / "workshop.mps"
HOSTILE = (
    "NAME\nROWS\n N c\n G a|b\nCOLUMNS\n [bold]x[/] c 1 a|b 1\n 50%_$\x1b[2J c 2 a|b 1\n"
    "RHS\n r a|b 1\nENDATA\n"
)


def assert_same(first, second):
    assert (first.A != second.A).nnz == 0
    a, b = exact_numbers(first), exact_numbers(second)
    assert sorted(a.A) == sorted(b.A)
    assert {**vars(a), "A": 0} == {**vars(b), "A": 0}
    assert (first.sense, list(first.integer)) == (second.sense, list(second.integer))


@pytest.mark.parametrize(("path", "objective"), public_models("netlib", 2500))
def test_netlib_survives_and_others_read_it(cli, tmp_path, path, objective):
    lp, mps = tmp_path / "m.lp", tmp_path / "m.mps"
    assert cli("convert", path, lp).code == cli("convert", lp, mps).code == 0
    assert_same(adaptive.read(path), adaptive.read(mps))
    for file in (lp, mps):
        highs = highspy.Highs()
        highs.silent()
        highs.readModel(str(file))
        highs.run()
        assert highs.getObjectiveValue() == pytest.approx(objective, rel=1e-6)


@pytest.mark.skipif(not shutil.which("glpsol"), reason="glpsol is not installed")
@pytest.mark.parametrize(("name", "flag"), [("m.lp", "--lp"), ("m.mps", "--freemps")])
def test_glpsol_reads_it(cli, tmp_path, name, flag):
    cli("convert", INSTANCES / "diet.lp", tmp_path / name)
    subprocess.run(["glpsol", flag, tmp_path / name, "-o", tmp_path / "out"], check=True)
    assert "4.256657963" in (tmp_path / "out").read_text()


@pytest.mark.parametrize("name", ["m.lp.gz", "m.mps.bz2", "M.MPS.XZ"])
def test_compressed(cli, tmp_path, name):
    assert cli("convert", INSTANCES / "depot-location.lp", tmp_path / name).code == 0
    assert b"open_1" not in (tmp_path / name).read_bytes()
    assert_same(adaptive.read(INSTANCES / "depot-location.lp"), adaptive.read(tmp_path / name))


@pytest.mark.parametrize(("edit", "rows"), [("380", 3), ("381", 4)])
def test_the_halves_of_a_range_are_joined_unless_edited_apart(cli, write, edit, rows):
    text = cli("convert", INSTANCES / "diet.lp", "-").out
    model = adaptive.read(write("m.lp", text.replace("energy_upper: 380", f"energy_upper: {edit}")))
    assert (model.shape[0], 2600 in model.row_upper) == (rows, True)


def test_renaming_is_said(cli, write):
    ran = cli("convert", write("m.mps", HOSTILE), "-")
    assert ran.out.startswith("Minimize")
    assert "does not allow the column name '[bold]x[/]'" in ran.err


@pytest.mark.parametrize("arguments", [["m.txt"], ["m.lp", "--format", "mps"]])
def test_bad_usage(cli, arguments):
    assert cli("convert", WORKSHOP, *arguments).code == 2


@pytest.mark.parametrize(
    ("name", "text", "code"),
    [
        ("m.lp", "min\n x\nst\n x >= 1\nend\n", 0),
        ("m.lp", "min\n x \\ in euros\nst\n x >= 1\nend\n", 2),
        ("m.lp", "min: x; // in euros\n", 2),
        ("m.lp", "min\n x\nst\n x + 1 >= 2\nend\n", 2),
        ("m.lp", HOSTILE, 2),
        ("m.mps", HOSTILE.replace("\x1b", ""), 0),
        ("m.mps", "* by Ann\nROWS\n N c\nENDATA\n", 2),
    ],
)
def test_the_input_is_overwritten_only_if_nothing_is_lost(cli, write, name, text, code):
    path = write(name, text)
    assert cli("convert", path, path).code == code
    assert (path.read_text() == text) == bool(code)


def test_the_name_survives(cli, tmp_path):
    cli("convert", WORKSHOP, tmp_path / "m.lp")
    assert adaptive.read(tmp_path / "m.lp").name == adaptive.read(WORKSHOP).name != ""


@pytest.mark.parametrize("flags", [(), ("--tables",), ("--sensitivity",), ("--exact",)])
def test_names_stay_text(cli, write, flags):
    out = cli("solve", write("m.mps", HOSTILE), *flags).out
    assert "[bold]x[/]" in out
    assert "\x1b" not in out


def test_info(cli):
    [record] = cli("info", WORKSHOP, "--json").records
    assert (record["rows"], record["columns"], record["nonzeros"]) == (4, 4, 14)
    assert record["row_kinds"] == {"equation": 0, "lower": 1, "upper": 3, "ranged": 0, "free": 0}
    assert (record["magnitudes"]["matrix"], record["warnings"]) == ([1, 9], [])
    assert "Columns:    4: 2 with a lower bound, 2 boxed" in cli("info", WORKSHOP).out


def test_info_warns_of_scaling_and_goes_past_a_bad_file(cli, write):
    model = write("m.lp", "min\n x\nst\n 1e-6 x - 1e7 y <= 5e12\nbinary\n y\nend\n")
    ran = cli("info", "missing", model, "--json")
    assert (ran.code, len(ran.records[1]["warnings"])) == (2, 3)
    assert ran.records[1]["magnitudes"]["matrix"] == [1e-6, 1e7]
