"""LP files as people type them: each is read as meant, warned of, or refused with its cause."""

import csv
import io
import random
import warnings
from collections import Counter
from fractions import Fraction
from pathlib import Path

import pytest
from habits import Typist, meant_model
from helpers import INSTANCES, ROOT, public_models

import adaptive
from adaptive.core.decimals import exact_numbers
from adaptive.io.writer import model_text

FOLDER = Path(__file__).parent / "cases" / "typed"
CASES = list(csv.DictReader((FOLDER / "expected.csv").read_text().splitlines()))


def read(text):
    """Return the model and its warnings."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        return adaptive.read(io.StringIO(text)), [str(warning.message) for warning in caught]


def cplex(rows, objective="3 x + 2 y"):
    return f"Maximize\n {objective}\nSubject To\n c1: x + y <= 4\n{rows}\nEnd\n"


def meaning(model):
    """Rows of one variable that only say x >= 0 are left out."""
    numbers, names = exact_numbers(model), model.column_names
    terms = [{} for _ in model.row_names]
    for i, j, a in zip(model.matrix.index, model.matrix.entry_columns(), numbers.A, strict=True):
        terms[i][names[j]] = a
    rows = zip(terms, numbers.row_lower, numbers.row_upper, strict=True)
    return (
        model.sense,
        dict(zip(names, numbers.c, strict=True)),
        [row for row in rows if (list(row[0].values()), *row[1:]) != ([1], 0, None)],
        [name for name, is_whole in zip(names, model.integer, strict=True) if is_whole],
        set(zip(numbers.lower, numbers.upper, strict=True)),
        numbers.constant,
    )


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["file"])
def test_file(cli, case):
    ran, strict = (cli("solve", FOLDER / case["file"], "--json", *f) for f in ([], ["--strict"]))
    [record] = ran.records
    if case["expect"] == "optimal":
        assert (ran.code, strict.code, ran.err, record["warnings"]) == (0, 0, "", [])
        assert record["objective"] == pytest.approx(float(case["objective"]))
    elif case["expect"] == "warn":
        [warning] = record["warnings"]
        assert (ran.code != 2, strict.code, ran.err) == (True, 2, f"warning: {warning}\n")
        assert f"'{case['says']}'" in warning
        line = int(warning.removeprefix(str(FOLDER / case["file"])).split(":")[1])
        assert warning.endswith((FOLDER / case["file"]).read_text().splitlines()[line - 1].strip())
        assert strict.records[0]["warnings"] == [warning]
    else:
        assert (ran.code, record["status"]) == (2, "error")
        assert case["says"] in record["message"].removeprefix(str(FOLDER / case["file"]))


def test_a_fraction_is_exact(cli):
    for flag in ("--exact", "--tables"):
        [record] = cli("solve", FOLDER / "fractions.lp", flag, "--json").records
        assert record["exact"]["objective"] == "4/3"
    model, _ = read("min: 1/3 x + 0.5 x + 1/7; 3/4 x >= 1/5;")
    numbers = exact_numbers(model)
    expected = [Fraction(5, 6)], Fraction(1, 7), [Fraction(4, 15)]
    assert (numbers.c, numbers.constant, numbers.lower) == expected


@pytest.mark.parametrize(
    ("typed", "plain"),
    [
        ("-(x - 2y) >= -3", "-x + 2 y >= -3"),
        ("2(x + 3(y - x)) <= 5", "-4 x + 6 y <= 5"),
        ("(x + y)/2 <= 2*3", "0.5 x + 0.5 y <= 6"),
        ("x*-3 + y ÷ 4 <= 1.5/3", "-3 x + 0.25 y <= 0.5"),
        ("c2: 2(x +\n y) ≤ 5\n c3: x <= 1", "c2: 2 x + 2 y <= 5\n c3: x <= 1"),
        ("x <= 4\n (x + y)*2 <= 5", "x <= 4\n 2 x + 2 y <= 5"),
        ("x <= 4;\n y <= 3,", "x <= 4\n y <= 3"),
        ("x <= 4, y <= 3", "x <= 4\n y <= 3"),
        ("cap: 1 <= x, y <= 3", "1 <= x <= 3\n 1 <= y <= 3"),
        ("Bounds:\n x, y free\nIntegers: x,y", "Bounds\n x free\n y free\nGenerals\n x y"),
        ("#wood\n c2: x ≤ 1 /* a\n b */", "x <= 1"),
        ("c2: x(1,2)*2 + y ≤ 1 \\ 2(x*y), z", "2 x(1,2) + y <= 1"),
    ],
)
def test_a_habit_has_its_one_meaning(typed, plain):
    (model, said), (other, _) = read(cplex(typed)), read(cplex(plain))
    assert (meaning(model), said) == (meaning(other), [])


@pytest.mark.parametrize(
    ("text", "line", "word"),
    [
        (cplex("x/y <= 2"), 5, "'x/y'"),
        (cplex("xy <= 2"), 5, "'xy'"),
        (cplex("abs(x) <= 2"), 5, "'abs(x)'"),
        (cplex("x(1+y) <= 2"), 5, "'x(1+y)'"),
        (cplex("1_000x <= 2"), 5, "'_000x'"),
        (cplex("х <= 2"), 5, "'х'"),
        (cplex("½x + y <= 2"), 5, "'½x'"),
        ("max: 3 t-shirts + 2 hats;\nt-shirts + hats <= 5;", 1, "'t-shirts'"),
        ("min: x + y;\nx + y >= -8;\nBounds:\n-5 <= x <= 3;", 3, "'Bounds'"),
        (cplex("x, y = 0/1"), 5, "'0/1'"),
        ("max: x + 2y;\ns.t. -x + y <= 1;\nx + y <= 5;", 2, "'s.t.'"),
        (cplex("x + … + y <= 3"), 5, "'…'"),
        ("max: 3x + 2y;\nx + y <= 4 -- wood\n;", 2, "'wood'"),
        (cplex("Z <= 7", "z = 3x + 2y"), 5, "'Z'"),
        (cplex("√x + y <= 2"), 5, "'√x'"),
        ("max: x + y;\nx + y <= 4;\nx + 2¾y >= 2;", 3, "'¾y'"),
        (cplex("wood\n - x >= -2"), 5, "'wood'"),
        (cplex("", "$3x + 2 y"), 2, "'$3x'"),
        (cplex("x ≤ 1, y ≤ 2\n\n Y <= 3"), 7, "'Y'"),
        (cplex("x + 2 y < 3\nGenerals\n x y"), 5, "'<'"),
        ("max: 2 chairs + desks;\nchairs + desks <= 4;\nchiars + desks <= 3;", 3, "'chiars'"),
        ("max: 2 x1 + x2;\nx1 + x2 <= 4;\nx₁ + x2 <= 3;", 3, "'x₁'"),
        ("max: 2e+3f;\ne + f <= 4;", 1, "'2e+3'"),
        ("min: x + y;\nx + y >= 4k;\nx - y >= 1k;", 2, "'k'"),
        (cplex("c2: -x <= 5"), 5, "'x'"),
    ],
)
def test_a_slip_is_warned_of(text, line, word):
    [warning] = read(text)[1]
    assert warning.startswith(f"<file>:{line}: ")
    assert word in warning


@pytest.mark.parametrize(
    "text",
    [
        "max: x + X;\nx + X <= 4;\nx - X <= 1;",
        "max: 3 x - y;\nx <= 100 y;\ny <= 1;",
        "max: flowA + flowB;\nflowA + slack_a = 1;\nflowB + slack_b = 1;",
        "min: x;\nx >= -5;",
        "max: sales-cost;\nsales - 2 cost <= 0;\ncost <= 4;",
        cplex("x >= -5\nBounds\n x free"),
        "\\ File written by HiGHS\n" + cplex("X <= 5"),
        "min: x1 + x11;\nx1 + x(1,11) >= 1;\nx11 + x(11,1) >= 1;".replace("(", "[").replace(
            ")", "]"
        ),
        "max: 2e3 x + 2 e3;\nx + e3 <= 1e3;",
        "min\n obj: x + x' + t\nst\n a: x + x' >= 1\n b: t >= -1\nend",
    ],
)
def test_what_is_usual_is_quiet(text):
    assert read(text)[1] == []


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        (cplex("x ≤ 1, y ≤ 1\n x × y ≤ 2"), 6, "a product of variables"),
        (cplex("(x + 1)(y + 1) <= 2"), 5, "a product of variables"),
        (cplex("1 / x <= 2"), 5, "a division by a variable"),
        (cplex("x / 0 <= 2"), 5, "division by zero"),
        (cplex("1/0 x <= 2"), 5, "divides by zero"),
        (cplex("(2) x + 3 y <= 6"), 5, r"'\(2\)'"),
        (cplex("x + 3 y <= 6 (2)"), 5, r"'\(2\)'"),
        (cplex("x ≤ 1, y ≤ 1\n x y <= 1"), 6, "operator"),
        (cplex("x <= 2y"), 5, "put variables on the left"),
        (cplex("x ≥ 0.4(x + y)"), 5, "put variables on the left"),
        (cplex("x, y integer"), 5, "`Generals`"),
        (cplex("x, y >= 0 and integer"), 5, "`Generals`"),
        (cplex("x ∈ {0, 1}"), 5, "`Binaries`"),
        ("max: x + y;\nx + y <= 4;\nx, y integer;", 3, "`int x, y;`"),
        (cplex("x != 2"), 5, "cannot say that two things differ"),
        (cplex("x <= 1 or y <= 1"), 5, "each constraint holds"),
        (cplex("z <= 10", "z = x + y"), 5, "'z' names the objective"),
        ("max: x + y\nx + y <= 4;", 1, "semicolon is missing"),
        ("max: x + y;\nx + y <= 4 // wood\nint x;", 2, "semicolon is missing"),
        ("max: x + y\nc1: x + y <= 4\n", 2, "semicolon"),
        ("MAX 3X + 2Y\nSUBJECT TO\n2) X + Y < 4\nEND", 3, "LINDO"),
        ("MAX = 3*X + 2*Y;\nX + Y <= 4;\n@GIN(X);", 1, "LINGO"),
        ("Variables x, z;\nobj.. z =e= x;\nSolve m using lp maximizing z;", 2, "GAMS"),
        ("Minimize/*3 x\nSubject To\n x >= 4\nEnd", 1, "expected"),
        ("set I;\nparam c{I};", 1, "glpsol"),
        ("import pulp\nm = pulp.LpProblem()", 1, "a program"),
        ("{\\rtf1 max: x;}", 1, "a document"),
        ("product,profit,wood\nchair,3,1\ntable,2,1\n", 3, "a spreadsheet"),
    ],
)
def test_a_refusal_has_its_cause(text, line, cause):
    with pytest.raises(adaptive.ReadError, match=f":{line}: .*{cause}") as caught:
        read(text)
    assert caught.value.text == text.splitlines()[line - 1]


def outcome(seed, slips):
    rng = random.Random(seed)
    meant = meant_model(rng)
    text = Typist(rng, seed % 2, rng.choice([0.3, 0.7, 0.95]), slips).text(meant)
    try:
        model, said = read(text)
    except adaptive.ReadError:
        return "refused", text
    ends = {"<=": (0, 1), ">=": (1, 0), "=": (1, 1)}
    rows = [(terms, *(b if has else None for has in ends[way])) for terms, way, b in meant.rows]
    is_meant = meaning(model) == (meant.sense, meant.costs, rows, meant.integers, {(0, None)}, 0)
    return "warned" if said else "as meant" if is_meant else "silently another model", text


def test_habits_with_one_meaning_are_read_as_meant():
    for seed in range(600):
        kind, text = outcome(seed, slips=0)
        assert kind == "as meant", (seed, text)


def test_no_mixture_of_habits_is_silently_another_model():
    seen = Counter()
    for seed in range(1500):
        kind, text = outcome(seed, slips=1 + seed % 3)
        assert kind != "silently another model", (seed, text)
        seen[kind] += 1
    assert min(seen[kind] for kind in ("as meant", "warned", "refused")) > 100


def test_files_from_programs_are_quiet():
    for path in [*INSTANCES.glob("*.lp"), *ROOT.glob("tests/io/formats/written-by-*.lp")]:
        assert read(path.read_text())[1] == []


@pytest.mark.parametrize(("path", "_"), public_models("netlib", 2500))
def test_netlib_is_quiet_as_lp(path, _):
    assert read(model_text(adaptive.read(path), "lp").text)[1] == []
