"""Plans as CPLEX, GLPK and lp_solve write them."""

import csv
import io
import re
import shutil
import subprocess
from pathlib import Path

import numpy as np
import pytest

import adaptive
from adaptive.io.writer import model_text

CASES = Path(__file__).parent / "cases"
EXPECTED = list(csv.DictReader((CASES / "expected.csv").read_text().splitlines()))
WRITTEN = CASES / "written"
MILL = adaptive.read(WRITTEN / "mill.lp")
OPTIMUM, RELAXED = [0, 5, 0.5, -0.25], [0, 5.5, 0, -0.25]


def plan(text, model=MILL):
    values = adaptive.read_plan(io.StringIO(text), model)
    return [values.get(name, 0) for name in model.column_names]


def written(name):
    return (WRITTEN / name).read_text()


@pytest.mark.parametrize(
    "case",
    EXPECTED,
    ids=lambda c: c["file"],
)
def test_a_plan_is_checked_and_is_a_start(cli, write, case):
    model, path, objective = CASES / "model.lp", CASES / case["file"], int(case["objective"])
    [checked] = cli("check", model, path, "--strict", "--json").records
    assert (checked["status"], checked["objective"]) == ("valid", objective)
    [started] = cli("solve", model, "--start", path, "--max-iter=0", "--strict", "--json").records
    assert started["objective"] == objective
    read = adaptive.read(model)
    result = adaptive.solve(read, start=adaptive.read_plan(path, read), max_iter=0)
    assert result.objective == objective
    assert cli("check", model, write("lie", path.read_text().replace("27", "28"))).code == 1


@pytest.mark.parametrize("name", ["cplex.sol", "glpk.sol", "lpsolve.sol"])
def test_pareto_tests_such_a_plan(cli, write, name):
    text = (
        (CASES / "model.lp").read_text().replace("Maximize", "Maximize multi-objectives\n k: kiln")
    )
    ran = cli("pareto", write("m.lp", text), "--relax", "--test", CASES / name, "--json")
    assert ran.records[0]["z"] == [3, 27]


@pytest.mark.parametrize("name", sorted(p.name for p in WRITTEN.glob("[gl]*")))
def test_long_names_and_the_parts_around_the_plan(name):
    assert plan(written(name)) == (RELAXED if "-lp." in name else OPTIMUM)


def test_of_several_solutions_the_best_is_read():
    head, *solutions, tail = re.split(
        r"(?=<CPLEXSolution |</CPLEXSolutions)", written("cplex-pool.sol")
    )
    for order in solutions, solutions[::-1]:
        with pytest.warns(adaptive.ReadWarning, match=f"of {len(order)} solutions .* the best"):
            assert plan("".join([head, *order, tail])) == OPTIMUM


def test_a_mip_start_has_only_the_integers():
    with pytest.warns(adaptive.ReadWarning, match="the first"):
        start = adaptive.read_plan(WRITTEN / "cplex.mst", MILL)
    assert start == dict(zip(MILL.column_names, [0, 5], strict=False))
    assert adaptive.solve(MILL, start=start, max_nodes=0).x.tolist() == OPTIMUM


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_names_in_xml_are_unescaped(encoding):
    text = (
        f'\n<?xml version="1.0" encoding="{encoding}"?><CPLEXSolution><!-- <variable/> -->'
        "<variable value='2' name='a&amp;&lt;ö'/></CPLEXSolution>"
    )
    model = adaptive.Model([1], column_names=["a&<ö"])
    assert adaptive.read_plan(io.BytesIO(text.encode(encoding)), model) == {"a&<ö": 2}


@pytest.mark.parametrize(
    ("name", "old", "new", "cause"),
    [
        (
            "cplex-pool.sol",
            "<CPLEXSolutions",
            '<!DOCTYPE a [<!ENTITY e "1">]><CPLEXSolutions',
            ":2: .*DOCTYPE",
        ),
        ("cplex-pool.sol", 'value="5"', 'value="&e;"', "undefined entity"),
        ("cplex-pool.sol", "</CPLEXSolutions>", "", "truncated XML"),
        ("cplex-pool.sol", "CPLEXSolution", "Other", "no `CPLEXSolution`"),
        ("cplex-pool.sol", 'primalFeasible="1"', 'primalFeasible="0"', "there is no plan"),
        ("cplex-pool.sol", 'name="z"', 'name="y"', "no column 'y'"),
        ("cplex-pool.sol", 'name="z"', 'name="B"', "second value for 'B'"),
        ("cplex-pool.sol", 'name="z"', "", "no attribute 'name'"),
        ("cplex-pool.sol", 'value="5"', 'value="nan"', "not 'nan'"),
        ("glpk-mip.txt", "INTEGER OPTIMAL", "INTEGER EMPTY", ":5: .*there is no plan"),
        ("glpk-lp.txt", "OPTIMAL", "INFEASIBLE (FINAL)", "there is no plan"),
        ("glpk-lp.txt", "Columns:    4", "Columns:    5", "ends after 4 of its 5"),
        ("glpk-lp.txt", "Column name", "", "truncated"),
        ("glpk-lp.txt", "4 z", "4 y", "no column 'y'"),
        ("glpk-mip.raw", "3 4 o", "3 4 u", "there is no plan"),
        ("glpk-mip.raw", "3 4 o", "3 5 o", "no names, and this one has 5 columns and the model 4"),
        ("glpk-mip.raw", "j 2 5\n", "", "expected the record `j 2`"),
        ("lp_solve-S7.txt", "Actual values of the variables", "", "run it with -S3"),
        ("lp_solve-nonzero.txt", "-0.25", "-1e+30", "infinity"),
        ("lp_solve-nonzero.txt", "-0.25", "-0.25 1", "expected a name, a blank and a value"),
    ],
)
def test_a_file_without_a_whole_plan_is_refused(name, old, new, cause):
    with pytest.raises(adaptive.ReadError, match=cause):
        plan(written(name).replace(old, new))


def test_numbered_columns_in_another_order_are_noticed():
    text = written("glpk-mip.raw").replace("j 1 0\nj 2 5", "j 1 5\nj 2 0")
    with pytest.warns(adaptive.ReadWarning, match="another order"):
        plan(text)


def test_an_integer_beyond_six_digits_is_doubted():
    with pytest.warns(adaptive.ReadWarning, match="integer column 'B' may be rounded"):
        assert plan("Actual values of the variables:\nB  1.23457e+06\nz  2e+07\n")[0] == 1234570


def small_model(seed):
    """Thirds and sevenths make the reports round, and some of the models have no plan."""
    random = np.random.default_rng(seed)
    A, lower = random.integers(-3, 8, (4, 5)), random.integers(-9, 25, 4)
    names = [f"c{'_' * random.integers(40)}{j}" for j in range(5)]
    integer = random.random(5) < 0.4 * (seed % 2)
    c = random.integers(-9, 9, 5)
    return adaptive.Model(c, A, lower, lower + 4, -2, 9, integer=integer, column_names=names)


@pytest.mark.parametrize(
    "command",
    [
        "glpsol --lp m.lp -o plan",
        "glpsol --lp m.lp -w plan",
        "glpsol --freemps m.mps --nopresol -w plan",
        "lp_solve -fmps m.mps -S3",
        "lp_solve -fmps m.mps -S4",
    ],
)
def test_the_real_programs(cli, write, tmp_path, command):
    if not shutil.which(command.split()[0]):
        pytest.skip("the program is not installed")
    statuses = set()
    for model in map(small_model, range(12)):
        source, _ = (write(f"m.{kind}", model_text(model, kind).text) for kind in ("lp", "mps"))
        ran = subprocess.run(command.split(), cwd=tmp_path, capture_output=True)
        path = tmp_path / "plan" if "plan" in command else write("plan", ran.stdout)
        [record] = cli("check", source, path, "--tolerance=1e-4", "--strict", "--json").records
        statuses.add((result := adaptive.solve(model)).status)
        if result.status == "infeasible":
            assert "there is no plan" in record["message"]
        else:
            assert record["status"] == "valid"
            assert record["objective"] == pytest.approx(result.objective, abs=1e-3)
    assert statuses == {"optimal", "infeasible"}
