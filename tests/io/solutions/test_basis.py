import io

import pytest
from helpers import random_model

from adaptive import Model, ReadError, solve
from adaptive.core.support import AT_LOWER, AT_UPPER, IN_SUPPORT
from adaptive.io.solutions.basis import basis_text, read_basis

MODEL = Model(
    [1, 1, 1], [[1, 1, 1], [1, 0, 2]], column_names=["a", "a b", "c"], row_names=["b", "r"]
)


def read(text):
    return read_basis(io.StringIO(text), MODEL)


def test_a_written_support_is_read_back_and_is_optimal(write):
    for seed in range(200):
        model = random_model(seed, 12)
        result = solve(model)
        if result.status == "optimal":
            again = solve(model, support=write("s.bas", basis_text(model, result.support)))
            assert (again.iterations, again.objective) == (0, pytest.approx(result.objective))


def test_every_record_has_two_fields_as_clp_needs():
    support = read(" XU a r\n UL c\nENDATA")
    assert basis_text(MODEL, support).splitlines()[1:3] == [
        " XL a         r",
        " UL c         _dummy_",
    ]


def test_names_with_blanks_comments_and_values():
    support = read("* note\nNAME m VALUES\n XU a b       r   2.5\n UL c  _dummy_ 1\nENDATA\n")
    assert support.columns.tolist() == [AT_LOWER, IN_SUPPORT, AT_UPPER]
    assert support.rows.tolist() == [IN_SUPPORT, AT_UPPER]


def test_a_name_that_reads_as_a_column_and_a_row():
    assert read(" XL a b\nENDATA").columns.tolist() == [IN_SUPPORT, AT_LOWER, AT_LOWER]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "empty"),
        ("NAME\n XU c r\n", ":2: there is no ENDATA"),
        ("NAME\n XU z r\nENDATA", ":2: the model has no column 'z'"),
        ("NAME\n XU c\nENDATA", ":2: the name of a row is missing"),
        (" XU c r\n XL a r\nENDATA", ":2: row 'r' is placed a second time"),
        (" XU c r\n UL c\nENDATA", ":2: column 'c' is placed a second time"),
        ("HiGHS v1\nValid\n", ":1: expected XU"),
    ],
)
def test_a_bad_file_is_named(text, message):
    with pytest.raises(ReadError, match=message):
        read(text)
