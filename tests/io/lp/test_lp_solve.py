import io
import random
import re
import shutil
import subprocess
import warnings
from fractions import Fraction

import pytest
from helpers import INF

import adaptive
from adaptive.core.decimals import exact_numbers


def read(text):
    return adaptive.read(io.StringIO(text))


@pytest.mark.parametrize(
    ("statement", "row", "limits"),
    [
        ("c: 2 x + 4 <= y + 10", [2, -1], (-INF, 6)),
        ("c: 3 >= x + y", [1, 1], (-INF, 3)),
        ("-5 <= x - 2 y + 1 <= 5", [1, -2], (-6, 4)),
        ("9 > x + y > 2", [1, 1], (2, 9)),
        ("x + x >= 1", [2, 0], (1, INF)),
        ("c: x = 4", [1, 0], (4, 4)),
        ("0 x >= 4", [0, 0], (4, INF)),
        ("x + y >= 1; R1: <= 8", [1, 1], (1, 8)),
        ("c: 2 * x >= 1e-1", [2, 0], (0.1, INF)),
        ("c: x - - y >= 1; c: <= 8", [1, 1], (1, 8)),
        ("c: x + y <= 1e30", [1, 1], (-INF, INF)),
    ],
)
def test_a_row(statement, row, limits):
    model = read(f"min: x + y;\n{statement};")
    assert model.A.toarray().tolist() == [row]
    assert (*model.row_lower, *model.row_upper) == limits


@pytest.mark.parametrize(
    ("statement", "bounds"),
    [
        ("x >= -1e30", (-INF, INF)),
        ("-2 x >= -7", (0, 3.5)),
        ("1 <= x <= 4", (1, 4)),
        ("; 4 >= x", (0, 4)),
        ("2 x = -6", (-3, -3)),
        ("x <= 6; x <= 4", (0, 4)),
        ("5 >= 1 - 2 x >= -1e30", (-2, INF)),
        ("free x", (-INF, INF)),
        ("bin x", (0, 1)),
    ],
)
def test_a_bound(statement, bounds):
    model = read(f"max: x;\n{statement};")
    assert (model.shape[0], *model.lower, *model.upper) == (0, *bounds)


def test_digits_are_kept():
    model = read(
        "/* ≤ */ min: 0.1 x + 0.2 x + 1.00000000000000000001 y - 3; // end\n3 y <= 1; int x, y;"
    )
    numbers = exact_numbers(model)
    assert (model.sense, model.constant, model.integer.all()) == ("min", -3, True)
    assert numbers.c == [Fraction(3, 10), 1 + Fraction(1, 10**20)]
    assert numbers.upper[1] == Fraction(1, 3)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("max: x;\nc: x <= 4", ":2: .*truncated: a semicolon is due"),
        ("max: x;\n/* c: x <= 4;", ":2: a comment is never closed"),
        ("max: x^2;", "quadratic"),
        ("max: 1,5 x;", "decimal point"),
        ("max: x;\nx <= 1;\nsos\ns: x, y, z, w <= 3;", ":4: .*order above 2"),
        ("max: x;\nx <= 1;\nsos3\ns: x, y, z, w;", ":3: .*order above 2"),
        ("max: x;\nsos2\ns: x, y;\nx <= 1;", ":4: .*bounds and rows come before the sets"),
        ("max: x;\n1 <= x >= 0;", "double inequality"),
        ("max: x;\nc: x + y <= 4\nd: x <= y + 1 <= 2;", ":2: a semicolon is missing"),
        ("max: x;\nc: x + <= 4;", "a number or a variable"),
        ("max: x;\nx >= 1e30;", r"lower bound of \+infinity"),
        ("max: x;\nc: x ≠ 4;", "looks like an operator"),
        ("max: x;\nc: x <= 1.000.000;", "not '1.000.000'"),
        ("max: x;\nc: x + y <= 4;\nc: <= 5;", ":3: row 'c' has a limit on that side"),
        ("max: x;\nc: <= 5;", "no earlier row 'c'"),
        ("max: x;\nc: x + 1e30 <= 1e30;", "infinities of both signs"),
        ("max: x;\n1e-200 x <= 2e200;", "out of the range"),
        ("/* nothing */", "only comments"),
        ("c: x <= 4;", "the objective comes first"),
    ],
)
def test_a_fault_is_named(text, message):
    with pytest.raises(adaptive.ReadError, match=message):
        read(text)


@pytest.mark.parametrize(
    ("text", "message", "objective"),
    [
        ("x\n+ y;\nx + y <= 4;", "neither max: nor min:", 4),
        ("max: 3 x y;\nx <= 1; y <= 2;", "no sign before 'y'", 5),
        ("max: x;\nc: x <= 1 000;", "no sign before '000'", 1),
        ("max: x;\nx <= 4;\nx <= 6;", ":3: this bound of 'x' is looser", 4),
        ("max: x;\nx <= 4; bin x;", "bound of binary variable 'x' is ignored", 1),
        ("min: x;\nc: x >= -6; x >= -4; free x;", "free variable 'x' has a bound", -6),
        ("max: x;\nc: x <= 6; x <= 4; free x;", "free variable 'x' has a bound", 6),
        ("max: x + y;\nc: x <= 1;\nc: y <= 2;", ":3: there are two rows named 'c'", 3),
        ("max: a^b;\na^b <= 2;", "read as a name, and not as a power", 2),
        ("max: x;\nc: x <= 3;\nsos\nx <= 1;", "one member, and not a bound", 3),
        ("max: x;\nx <= 4.5; int X;", "'X' is in neither", 4.5),
    ],
)
def test_a_doubtful_reading_warns(text, message, objective):
    with pytest.warns(adaptive.ReadWarning, match=message):
        model = read(text)
    assert adaptive.solve(model).objective == objective


@pytest.mark.parametrize(
    ("text", "sets"),
    [
        ("sos1\nx y;\nz:2, x:1;", [(1, (0, 1)), (1, (0, 2))]),
        ("sos2\ns: x:5, y, z;\nsos1\nt:: z, x;\nint y;", [(2, (1, 2, 0)), (1, (2, 0))]),
        ("SOS\nz, y, x < 2:7;\ns: x <= 1;", [(2, (2, 1, 0)), (1, (0,))]),
    ],
)
def test_sets(text, sets):
    assert [each[:2] for each in read(f"max: x + y + z;\n{text}").sos] == sets


def test_a_weight_that_lp_solve_left_out_follows_the_previous():
    with pytest.warns(adaptive.ReadWarning, match="'y' gets the previous weight plus 1"):
        model = read("/* Objective function */\nmax: x + y + z;\nSOS\ns: x:5,y,z:9 <= 2;")
    assert model.sos[0].weights == (5, 6, 9)


@pytest.mark.parametrize("keyword", ["sec", "semi", "SEMIS", "semi-continuous"])
def test_the_words_for_semi_continuous(keyword):
    assert read(f"max: x + y;\n{keyword} y;").semicontinuous.tolist() == [False, True]


def test_angle_brackets_are_a_name_only_if_they_close():
    model = read("max: q<a> + x;\nc<1>: q<a>>=1;\nd: 1<x<3;\ne: x<q<a>;")
    assert (model.column_names, model.row_names) == (("q<a>", "x"), ("c<1>", "d", "e"))


def test_a_range_goes_to_the_first_row_of_its_name():
    with pytest.warns(adaptive.ReadWarning, match="two rows named 'c'"):
        model = read("max: x;\nc: x <= 4;\nc: x <= 3;\nc: >= 1;")
    assert model.row_lower.tolist() == [1, -INF]


def test_a_declaration_may_come_before_the_use():
    assert read("max: x;\nint y;\nc: x <= y;").integer.tolist() == [False, True]


def test_semicolons_in_cplex_lp_do_not_make_it_lp_solve():
    assert read("Maximize:\n a;b\nst\n a;b <= 1 \\ done;\nEnd\n").column_names == ("a;b",)


def test_a_million_terms_on_one_line():
    model = read("min: ;" + "+".join(f"2x{k % 250_000}" for k in range(1_000_000)) + "<=1;")
    assert model.matrix.value.tolist() == [8] * 250_000


def random_text(rng):
    def side(*names):
        terms = [f"{rng.choice('+-')}{rng.randint(1, 5)} {name}" for name in names]
        return " ".join(terms + [f"+ {rng.randint(0, 4)}"] * (rng.random() < 0.4 or not names))

    def way():
        return rng.choice(["<=", ">=", "<", ">"])

    forms = [
        lambda: f"{side('x', 'y')} {way()} {side('z')}",
        lambda: f"{side()} {way()} {side('y', 'z')}",
        lambda: f"-9 <= {side('x', 'z')} <= {side()}",
        lambda: f"{side(rng.choice('xyz'))} {way()} {side()}",
        lambda: f"{side(rng.choice('xyz'))} = {side()}",
    ]
    labelled = [f"{rng.choice(['', f'c{k}: '])}{rng.choice(forms)()}" for k in range(3)]
    objective = rng.choice(["max: ", "min: "]) + side("x", "y", "z")
    limits = ["box: x + y + z <= 30", "x <= 9", "y <= 9", "z <= 9"]
    return ";\n".join([objective, *labelled, *limits, ""])


@pytest.mark.skipif(not shutil.which("lp_solve"), reason="lp_solve is not installed")
def test_random_files_give_the_answer_of_lp_solve():
    rng, compared = random.Random(0), 0
    for text in (random_text(rng) for _ in range(150)):
        out = subprocess.run(["lp_solve", "-S3"], input=text, capture_output=True, text=True).stdout
        with warnings.catch_warnings(action="ignore"):
            result = adaptive.solve(read(text))
        if found := re.search(r"objective function: (\S+)", out):
            assert result.objective == pytest.approx(float(found[1]), rel=1e-5, abs=1e-6), text
            compared += 1
        elif "infeasible" in out:
            assert result.status == "infeasible", text
    assert compared > 50
