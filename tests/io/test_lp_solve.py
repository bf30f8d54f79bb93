import io
from fractions import Fraction

import pytest
from helpers import INF

import adaptive
from adaptive.decimals import exact_numbers


def read(text):
    return adaptive.read(io.StringIO(text))


@pytest.mark.parametrize(
    ("statement", "row", "limits"),
    [
        ("c: 2 x + 4 <= y + 10", [2, -1], (-INF, 6)),
        ("c: 3 >= x + y", [1, 1], (-INF, 3)),
        ("-5 <= x - 2 y + 1 <= 5", [1, -2], (-6, 4)),
        ("9 > x y > 2", [1, 1], (2, 9)),
        ("x + x >= 1", [2, 0], (1, INF)),
        ("x = 4", [1, 0], (4, 4)),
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
        ("4 >= x", (0, 4)),
        ("free x", (-INF, INF)),
        ("bin x", (0, 1)),
    ],
)
def test_a_bound(statement, bounds):
    model = read(f"max: x;\n{statement};")
    assert (model.shape[0], *model.lower, *model.upper) == (0, *bounds)


def test_an_objective_without_a_sense_is_minimised_and_digits_are_kept():
    model = read(
        "/* ≤ */ 0.1 x + 0.2 x + 1.00000000000000000001 y - 3; // end\n3 y <= 1; int x, y;"
    )
    numbers = exact_numbers(model)
    assert (model.sense, model.constant, model.integer.all()) == ("min", -3, True)
    assert numbers.c == [Fraction(3, 10), 1 + Fraction(1, 10**20)]
    assert numbers.upper[1] == Fraction(1, 3)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("max: x;\nc: x <= 4", ":2: the last statement has no `;`"),
        ("max: x;\n/* c: x <= 4;", ":2: a comment is never closed"),
        ("max: x;\nsec x;", "semi-continuous"),
        ("max: x;\nsos2\ns: x:5, y:9 <= 2;", "special ordered sets"),
        ("max: x^2;", "quadratic"),
        ("max: 1,5 x;", "decimal point"),
        ("max: x;\nc: x <= 1;\nc: x + y <= 2;", ":3: there are two rows named 'c'"),
        ("max: x;\n1 <= x >= 0;", "double inequality"),
        ("max: x;\nc: x + y <= 4\nd: x <= y + 1 <= 2;", "before the next `;`"),
        ("max: x;\nc: x + <= 4;", "a number or a variable"),
        ("max: x;\nx >= 1e30;", "infinite limit"),
        ("max: x;\nc: x ≤ 4;", "looks like an operator"),
        ("c: x <= 4;", "the objective comes first"),
    ],
)
def test_a_fault_is_named(text, message):
    with pytest.raises(adaptive.ReadError, match=message):
        read(text)
