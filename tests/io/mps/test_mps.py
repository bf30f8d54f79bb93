import io
import math

import pytest

import adaptive

HEAD = "NAME T\nROWS\n N z\n L r\nCOLUMNS\n x z 1 r 2\n"


def read(records, head=HEAD):
    return adaptive.read(io.StringIO(f"{head}{records}\nENDATA\n"))


@pytest.mark.parametrize(
    ("records", "line", "cause"),
    [
        (" y r NaN", 7, "NaN"),
        (" y r 1.5.2", 7, "expected a number"),
        (" y r 1 z", 7, "one or two pairs"),
        (" y r -inf", 7, "'y' has an infinite coefficient"),
        (" y \x1b[0m 1", 7, r"'\\x1b\[0m' is not declared"),
        pytest.param(f" {'y' * 10001} r 1", 7, "longer than", id="long name"),
        (" S1 set 'MARKER' 'SOSORG'", 7, "special ordered sets"),
        ("RHS\n b r -1e30", 8, "upper bound of -infinity"),
        ("RHS\n b z inf", 8, "constant term"),
        ("RHS\n b r inf\nRANGES\n b r 1", 10, "right side is infinite"),
        ("BOUNDS\n LO b x 1e30", 8, r"lower bound of \+infinity"),
        ("BOUNDS\n UP b x", 8, "expected a number"),
        ("BOUNDS\n FR b y", 8, "'y' is not declared"),
        ("BOUNDS\n XX b x 1", 8, "not a bound type"),
        ("BOUND\n UP b x 1", 7, "name of a section"),
        ("ROWS", 7, "second ROWS"),
        ("OBJSENSE\n UP", 8, "MAX or MIN"),
        ("OBJNAME r", 7, "not an N row"),
        ("QCMATRIX r\n x x 1", 7, "quadratic"),
        ("ENDATA\nNAME T\nQUADOBJ\n x x 1", 9, "quadratic"),
    ],
)
def test_bad_records(records, line, cause):
    with pytest.raises(adaptive.ReadError, match=f":{line}: .*{cause}"):
        read(records)


def test_fault_in_a_fixed_file_is_not_blamed_on_its_blanks():
    with pytest.raises(adaptive.ReadError, match=":4: row 'MIN B' is not declared"):
        read("    MIX 1     MIN B                1", "ROWS\n G  MIN A\nCOLUMNS\n")


@pytest.mark.parametrize(
    ("line", "name"), [("", ""), ("NAME", ""), ("NAME A B", "A B"), ("NAME  A   (REMARK)", "A")]
)
def test_name(line, name):
    assert read("", f"{line}\nROWS\n").name == name


def test_records_need_no_indent():
    model = read("RHS\nRHS r 4\nBOUNDS\nMI x", HEAD.replace("\n ", "\n"))
    assert (model.row_upper[0], model.lower[0]) == (4, -math.inf)


def test_declared_name_may_begin_with_a_dollar():
    model = read(" $x $r 3 $ remark\nBOUNDS\n UP b $x 2", "ROWS\n L $r $ remark\nCOLUMNS\n")
    assert (model.matrix.value[0], model.upper[0]) == (3, 2)


def test_bound_without_set_name_may_have_a_needless_value():
    model = read("BOUNDS\n BV x 1")
    assert (model.upper[0], model.integer[0]) == (1, True)


def test_one_warning_counts_all_cases():
    with pytest.warns(adaptive.ReadWarning) as caught:
        model = read(" x r 5\n" * 2000 + " y r 0\nBOUNDS\n UP b x 1\n UP b x 2")
    assert [str(warning.message) for warning in caught] == [
        "<file>:7: column 'x' has two entries in one row; the first is kept"
        " (and 1,999 more like it)",
        "<file>:2009: a bound of column 'x' is replaced by a later one",
    ]
    assert (model.matrix.value.tolist(), model.upper[0]) == ([2], 2)
