"""Each file of formats/ shows one rule. HiGHS too solves the arrays that we read."""

import csv
import warnings
from pathlib import Path

import highspy
import pytest

import adaptive

FORMATS = Path(__file__).parent / "formats"
CASES = list(csv.DictReader((FORMATS / "expected.csv").read_text().splitlines()))
READABLE = [c for c in CASES if c["status"] != "refused"]
REFUSALS = {
    "lp-decimal-comma.lp": (2, "'1,5' has a comma"),
    "lp-quadratic-constraint.lp": (5, "quadratic"),
    "lp-quadratic-objective.lp": (2, "quadratic"),
    "lp-truncated.lp": (5, "truncated"),
    "mps-decimal-comma.mps": (6, "'2,75' has a comma"),
    "mps-missing-endata.mps": (11, "ENDATA"),
    "mps-non-contiguous-column.mps": (9, "column 'X' returns"),
    "mps-quadratic-objective.mps": (9, "quadratic"),
    "mps-truncated.mps": (7, "truncated"),
    "mps-undeclared-row.mps": (8, "'LIMTI' is not declared"),
}


def solve_with_highs(model):
    lp = highspy.HighsLp()
    lp.num_row_, lp.num_col_ = model.shape
    lp.col_cost_, lp.offset_ = model.c.copy(), model.constant
    lp.col_lower_, lp.col_upper_ = model.lower, model.upper
    lp.row_lower_, lp.row_upper_ = model.row_lower, model.row_upper
    lp.a_matrix_.start_, lp.a_matrix_.index_ = model.matrix.start, model.matrix.index
    lp.a_matrix_.value_ = model.matrix.value
    kinds = model.integer + 2 * model.semicontinuous
    lp.integrality_ = [highspy.HighsVarType(int(kind)) for kind in kinds]
    lp.sense_ = highspy.ObjSense.kMaximize if model.sense == "max" else highspy.ObjSense.kMinimize
    highs = highspy.Highs()
    highs.silent()
    highs.passModel(lp)
    highs.run()
    return highs.modelStatusToString(highs.getModelStatus()).lower(), highs.getObjectiveValue()


@pytest.mark.parametrize("case", READABLE, ids=lambda case: case["file"])
def test_file_gives_the_expected_answer(case):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        model = adaptive.read(FORMATS / case["file"])
        result = adaptive.solve(model)
    # HiGHS has no sets or indicators, so there the table is the only witness.
    stated = case["status"], result.objective
    status, objective = stated if model.sos or model.indicators else solve_with_highs(model)
    assert status == result.status == case["status"]
    if status == "optimal":
        assert objective == pytest.approx(float(case["objective"]))
        assert result.objective == pytest.approx(objective)
    # The file with OBJNAME also has a second N row.
    warns = case["note"].endswith("warn.") or case["file"] == "mps-objname.mps"
    expected = [adaptive.ReadWarning] if warns else []
    assert [warning.category for warning in caught] == expected


@pytest.mark.parametrize("file", [case["file"] for case in CASES if case not in READABLE])
def test_refusal_names_line_and_cause(file):
    line, cause = REFUSALS[file]
    with pytest.raises(adaptive.ReadError, match=cause) as caught:
        adaptive.read(FORMATS / file)
    assert (caught.value.file, caught.value.line) == (str(FORMATS / file), line)
