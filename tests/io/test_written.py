"""Files as the programs that wrote them mean them."""

import csv
import io
import math
import warnings
from pathlib import Path

import pulp
import pytest

import adaptive

FOLDER = Path(__file__).parent / "lp" / "cases" / "written"
CASES = list(csv.DictReader((FOLDER / "expected.csv").read_text().splitlines()))
GUROBI = "\\ LP format - for model browsing. Use MPS format to capture full model detail.\n"
LP_SOLVE = "*<meta creator='lp_solve v5.5'>\n"
ODD_NAMES = (
    "a-b a+b a*b 2x 3 1e5 -a +b a<b a>=b [a] (a a^2 a/b a\\b é–x a, a; .5 inf nan End st #a x² x-1"
)


def read(text, warning=None):
    with warnings.catch_warnings(record=True, action="always") as caught:
        model = adaptive.read(io.StringIO(text))
    assert [(warning or "\0") in str(each.message) for each in caught] == [True] * bool(warning)
    return model


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["file"])
def test_file_gives_the_expected_answer(cli, case):
    [record] = cli("solve", FOLDER / case["file"], "--json").records
    assert record["status"] == case["status"]
    assert record["objective"] == pytest.approx(float(case["objective"]))
    assert len(record["warnings"]) == case["note"].endswith("Warn")


@pytest.mark.parametrize("name", ODD_NAMES.split())
def test_a_name_of_gurobi_in_every_section(name):
    model = read(
        f"{GUROBI}Maximize\n  {name} + 3 y + 0 on-off\nSubject To\n {name}: 3 {name} - y\n   <= 7\n"
        f" i-1: on-off = 1 -> y + {name} >= 1\nLazy Constraints 2\n l: - {name} <= 3\n"
        f"Bounds\n 2 <= {name} <= 3\n y <= 3\nBinaries\n on-off\nGenerals\n {name} y\n"
        f"Semi-continuous\n {name}\nSOS\n s-0:  S2 :: {name}:3 y:4\nEnd\n"
    )
    assert (model.column_names, model.row_names) == ((name, "y", "on-off"), (name, "i-1", "l"))
    assert (model.c.tolist(), model.row_upper[0]) == ([1, 3, 0], 7)
    assert model.A.toarray().tolist() == [[3, -1, 0], [1, 1, 0], [-1, 0, 0]]
    assert (model.lower.tolist(), model.upper.tolist()) == ([2, 0, 0], [3, 3, 1])
    assert (model.integer.all(), model.semicontinuous.tolist()) == (True, [True, False, False])
    assert (model.sos, model.indicators) == (((2, (0, 1), (3, 4), "s-0"),), ((1, 2, 1),))


@pytest.mark.parametrize(
    ("rows", "row", "warning"),
    [
        ("c: x+y<=4", [1, 1, 0], None),
        ("c: a-b + 2x<=4", [2, 0, 1], None),
        ("c: x +y <= 4", [1, 1, 0], None),
        ("c: 1 <= x + y <= 4", [1, 1, 0], None),
        ("c: 3x + a-b <= 4", [3, 0, 1], "'3x' may be one name or an expression"),
        ("c: x-y <= 4", [1, -1, 0], "is read as an expression"),
        ("c: x + 3 <= 4", [1, 0, 0], "has a constant"),
        ("c: x + x <= 4", [2, 0, 0], "if Gurobi had two such variables"),
        ("c: 2 x-y <= 4", [0, 0, 0, 2], None),
        ("c: x-y <= 4\n d: x-y >= 1", [0, 0, 0, 1], "is read as one name"),
    ],
)
def test_a_row_that_may_have_been_added_to_a_file_of_gurobi(rows, row, warning):
    model = read(f"{GUROBI}Minimize\n  x + y + a-b + 5\nSubject To\n {rows}\nEnd\n", warning)
    assert (model.A.toarray()[0].tolist(), model.constant) == (row, 5)


@pytest.mark.parametrize(
    ("statements", "warning"),
    [
        ("3x + 2y\nSubject To\n c: 2x + 2y <= 9\n d: y >= 0", "is read as an expression"),
        ("x*3 + 2 y\nSubject To\n c: 2(x + y) <= 9\n d: x >= 0", "is read as an expression"),
        ("3 x + 2 y\nSubject To\n c: x + y ≤ 4.5\nGenerals\n y, y", None),
    ],
)
def test_habits_of_typing_under_the_header_of_gurobi(statements, warning):
    model = read(f"{GUROBI}Maximize\n {statements}\nEnd\n", warning)
    assert (model.column_names, adaptive.solve(model).objective) == (("x", "y"), 13.5)


def test_a_file_without_blanks_keeps_its_meaning_under_the_header_of_gurobi():
    model = read(f"{GUROBI}Maximize\n 3 x + 2 y\nSubject To\n c: 2x-y<=4\nBounds\n y<=1\nEnd\n")
    assert adaptive.solve(model).objective == 9.5


@pytest.mark.parametrize(
    ("body", "cause"),
    [
        ("  a-b + [ 2 a-b ^2 + 2 a-b * y ] / 2 \nSubject To", "quadratic"),
        ("  a-b\nSubject To\nGeneral Constraints\n g: a-b = MAX ( y , 3 )", "not supported"),
        ("  x\nSubject To\nBounds\nScenario 0\nMinimize\n x 3", "several scenarios"),
    ],
)
def test_what_gurobi_has_and_we_lack_is_refused(body, cause):
    with pytest.raises(adaptive.ReadError, match=cause):
        read(f"{GUROBI}Minimize\n{body}\nEnd\n")


def test_names_of_scip():
    text = "\\ SCIP STATISTICS\nMinimize\n Obj: -1 a-b +2 2x +4\nSubject to\n c: +1 a-b >= +3\n"
    model = read(text + "Bounds\n 0 <= 2x <= 1\nEnd\n")
    assert (model.column_names, model.c.tolist(), model.constant) == (("a-b", "2x"), [-1, 2], 4)
    read(text + "\\ [bounddisjunction] <d>: bounddisjunction(<2x> <= 0);\nEnd\n", "lacks it")


def test_names_of_pulp(tmp_path):
    problem = pulp.LpProblem("m", pulp.LpMaximize)
    names = ["2y", "u*v", "z^2", "7"]
    x = [problem.add_variable(name, 0, None, "Integer") for name in names[:2]]
    x += [problem.add_variable(name, -1, 4) for name in names[2:]]
    problem += 2 * x[0] + x[1] - x[2] + x[3]
    problem += pulp.lpSum(x) <= 7, "r<1"
    problem.writeLP(str(tmp_path / "m.lp"))
    model = adaptive.read(tmp_path / "m.lp")
    assert (set(model.column_names), model.row_names) == (set(names), ("r<1",))
    assert adaptive.solve(model).objective == 18


def test_repeated_row_names_become_distinct():
    rows = "".join(f" {name}: x <= {k}\n" for k, name in enumerate(["a", "a", "a_2", "a"]))
    model = read(f"min\n x\nst\n{rows}end\n", "called 'a_3' (and 1 more like it)")
    assert model.row_names == ("a", "a_3", "a_2", "a_4")
    assert model.row_upper.tolist() == [0, 1, 2, 3]


@pytest.mark.parametrize(
    "text",
    [
        "max\n x\nst\n a: x <= 3\nUser Cuts\n b: x <= 2\nLazy Constraints\n c: x <= 1\nend",
        "max\n x\nLazy Constraints\n a: x <= 3\nst\n b: x <= 2\nLazy Constraints 3\n c: x<=1\nend",
        "max\n x\nst\n a: x <= 3\nDelayed rows\n b: x <= 2\nModel cuts\n c: x <= 1\nend",
        *(
            f"ROWS\n L a\n{first}\n L b\n{second}\n L c\nCOLUMNS\n x a 1 b 1\n x c 1\n"
            "RHS\n r a 3 b 2\n r c 1\nENDATA"
            for first, second in [
                ("USERCUTS", "LAZYCONS"),
                ("LAZYCONS", "LAZYCONS 2"),
                ("DELAYEDROWS", "MODELCUTS"),
            ]
        ),
    ],
)
def test_lazy_constraints_and_user_cuts_are_rows(text):
    model = read(text)
    assert (model.row_names, model.row_upper.tolist()) == (("a", "b", "c"), [3, 2, 1])
    assert model.A.toarray().tolist() == [[1]] * 3


def test_or_tools_leaves_out_a_lower_bound_of_minus_infinity():
    text = "Minimize\n Obj: +1 x +1 y\nSubject to\nBounds\n 0 <= x <= 9\n y <= 3\nEnd\n"
    model = read(f"\\ Generated by MPModelProtoExporter\n{text}", "which OR-Tools means")
    assert (model.lower.tolist(), read(text).lower.tolist()) == ([0, -math.inf], [0, 0])


def test_glpk_writes_the_constant_as_a_comment():
    text = "\\* Problem: m *\\\nMaximize\n z: + x\n\\* constant term = -2.5 *\\\nSubject To\nEnd\n"
    assert read(text, "GLPK's comment").constant == -2.5


def test_what_lp_solve_means_in_mps():
    head = "ROWS\n N z\nCOLUMNS\n x z 1\n"
    text = f"{head}RHS\n RHS z 5\nENDATA\n"
    assert (read(text).constant, read(LP_SOLVE + text, "as lp_solve means it").constant) == (-5, 5)
    assert read(f"{LP_SOLVE}{head}BOUNDS\n SC BND x 4\nENDATA\n").lower.tolist() == [0]
    text = f"{LP_SOLVE}{head}BOUNDS\n UP BND u 4\nSOS\n S2 SOS s 1\n SOS v 1\n SOS x 2\nENDATA\n"
    model = read(text, "'u' is not in COLUMNS")
    assert (model.column_names, model.sos[0].columns) == (("x", "u", "v"), (2, 0))
