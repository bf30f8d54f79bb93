import io
import math

import pytest

import adaptive


def read(statements):
    return adaptive.read(io.StringIO(f"Minimize\n x\nSubject To\n{statements}\nEnd\n"))


@pytest.mark.parametrize(
    ("statements", "line", "cause"),
    [
        (" x + NaN >= 1", 4, "NaN"),
        (" x >= nan", 4, "NaN"),
        (" inf x >= 1", 4, "infinite coefficient"),
        (" x + inf >= 1", 4, "constant term"),
        (" x = 1e30", 4, r"lower bound of \+infinity"),
        (" x >= 6,5", 4, "'6,5' has a comma"),
        (" x >= 2 y\n - x <= 3", 4, "right side"),
        (" x y >= 1", 4, "operator"),
        (" 2 (x + y >= 1", 4, r"'\(x'"),
        (" x * y >= 1", 4, "quadratic"),
        (" x² >= 1", 4, "looks like an operator"),
        (" x–y >= 1", 4, "looks like an operator"),
        (" 1 <= x >= 0", 4, "lower <= terms <= upper"),
        pytest.param(f" {'a' * 10_001}: x >= 1", 4, "longer than 10000", id="long label"),
        (" a: x + y\n b: x <= 2", 5, "operator"),
        ("Bounds\n x <= -inf", 5, "upper bound of -infinity"),
        ("Bounds\n 2 x <= 4", 5, "operator"),
        ("Generals\n x, 2", 5, "a variable"),
        ("General Constraints\n g: x = MAX ( y )", 4, "not supported"),
        ("Maximize\n x", 4, "out of place"),
        ("End\nBounds\n x <= 1", 5, "after End"),
    ],
)
def test_bad_statements(statements, line, cause):
    with pytest.raises(adaptive.ReadError, match=f":{line}: .*{cause}"):
        read(statements)


def test_keywords_may_be_names():
    model = read(" gen + end >= 1\n st: bin >= 2\nBounds\nend free\nbin <= 3\nGenerals\n bin\n end")
    assert model.column_names == ("x", "gen", "end", "bin")
    assert model.row_names == ("c1", "st")
    assert model.integer.tolist() == [False, False, True, True]
    assert (model.lower[2], model.upper[3]) == (-math.inf, 3)


def test_keyword_that_may_be_a_variable_gives_a_warning():
    with pytest.warns(adaptive.ReadWarning, match=":6: 'bin' is read as a section"):
        read(" bin >= 1\nGenerals\nbin\nx")


def test_row_names():
    model = read(" x >= 1\n c1: x >= 2\n 3: x >= 3\n co2-cap : y[-1] + z(a:b) >= 4")
    assert model.row_names == ("c1_", "c1", "3", "co2-cap")
    assert model.column_names == ("x", "y[-1]", "z(a:b)")


def test_empty_and_descending_rows():
    model = read(" a: >= -1\n b: 0 <= 5\n c: 7 >= 2 * x >= -7\nBounds\n x free")
    assert model.row_lower.tolist() == [-1, -math.inf, -7]
    assert model.row_upper.tolist() == [math.inf, 5, 7]
    assert model.A.toarray().tolist() == [[0], [0], [2]]


def test_binary_keeps_bounds_within_0_and_1():
    with pytest.warns(adaptive.ReadWarning, match="binary variable 'y'"):
        model = read(" y + z >= 0\nBounds\n x = 1\n -1 <= y <= 5\n z <= 0\nBinaries\n x y z z")
    assert (model.lower.tolist(), model.upper.tolist()) == ([1, 0, 0], [1, 1, 0])


def test_a_million_terms_on_one_line():
    model = read("+".join(f"2x{k % 250_000}" for k in range(1_000_000)) + "<=1")
    assert model.matrix.nonzeros == 250_000
    assert (model.matrix.value == 8).all()
