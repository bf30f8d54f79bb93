"""What a writer writes is read back as the same model, to the last digit."""

import io
import warnings
from contextlib import suppress
from fractions import Fraction
from pathlib import Path

import highspy
import numpy as np
import pytest
from helpers import INF, oracle, random_model

from adaptive import Model, ModelError, ReadError, ReadWarning, read
from adaptive.bench.families import hilbert, klee_minty
from adaptive.core.decimals import exact_numbers
from adaptive.io.writer import model_text

both = pytest.mark.parametrize("file_format", ["lp", "mps"])


def content(model):
    numbers = vars(exact_numbers(model))
    places = zip(model.matrix.index.tolist(), model.matrix.entry_columns().tolist(), strict=True)
    entries = dict(zip(places, numbers["A"], strict=True))
    return numbers | {"A": entries, "sense": model.sense, "integer": model.integer.tolist()}


def round_trip(model, file_format):
    text, remarks = model_text(model, file_format)
    back = read(io.StringIO(text))
    assert content(back) == content(model)
    renamed = (back.row_names, back.column_names) != (model.row_names, model.column_names)
    assert renamed == bool(remarks)
    return back


@both
def test_random_models(file_format):
    for seed in range(200):
        model = random_model(seed)
        integer = np.random.default_rng(seed).random(len(model.c)) < 0.3
        round_trip(model.replace(integer=integer, c=model.c / 7), file_format)


@both
def test_the_dialect_examples(file_format):
    count = 0
    for path in (Path(__file__).parent / "formats").glob("*.*p*"):
        with warnings.catch_warnings(action="ignore", category=ReadWarning):
            model = None
            with suppress(ReadError):
                model = read(path)
            count += bool(model and round_trip(model, file_format))
    assert count > 60


@both
def test_long_numbers(file_format):
    round_trip(klee_minty(50).model, file_format)
    round_trip(Model([5e-324, 1.5e299], upper=[2e30, 1e19], constant=1e25), file_format)


@both
def test_highs_reads_the_same_model(file_format, write):
    compared = 0
    for model in map(random_model, range(60)):
        # HiGHS has no ranged rows in LP files.
        ranged = (np.isfinite(model.row_upper - model.row_lower)) & (
            model.row_lower < model.row_upper
        )
        status, objective = oracle(model)
        if status == "optimal" and len(model.c) and (file_format == "mps" or not ranged.any()):
            highs = highspy.Highs()
            highs.setOptionValue("output_flag", False)
            highs.readModel(str(write(f"m.{file_format}", model_text(model, file_format).text)))
            highs.run()
            assert highs.getObjectiveValue() == pytest.approx(objective)
            compared += 1
    assert compared > 10


@both
def test_awkward_names(file_format):
    names = [
        "", "a b", "a_b", "1", ".5", "e1", "end", "ST", "free", "inf", "NaN", "x-y", "x[1,2]", "x[",
        "a:", "$a", "*a", "\\", "RHS", "BOUND", "RANGE", "MARKER", "'MARKER'", "objective", "é",
        "a≤b", "x\n", "subject", "to", "x,", "(a)", "\u2212", "a\xa0b", "max", "#", "x" * 20_000,
    ]  # fmt: skip
    size = len(names)
    model = Model(
        np.ones(size), np.eye(size), 1, 2, -INF, [INF, 5] * (size // 2),
        integer=True, name="two\nlines", row_names=names, column_names=names[::-1],
    )  # fmt: skip
    back = round_trip(model, file_format)
    kept = {"a_b", "x[1,2]" if file_format == "mps" else "x(1,2)", "é", "RHS"}
    assert kept <= set(back.row_names) & set(back.column_names)


@both
@pytest.mark.parametrize("name", ["x[1,2]", "RHS", "RANGE", "BOUND", "name", "OBJSENSE", "inflow"])
def test_highs_is_not_misled_by_a_name(file_format, name, write):
    model = Model([-3], [[2]], 1, 9, upper=4, row_names=[name], column_names=[name])
    highs = highspy.Highs()
    highs.silent()
    highs.readModel(str(write(f"m.{file_format}", model_text(model, file_format).text)))
    highs.run()
    assert highs.getObjectiveValue() == -12


@both
@pytest.mark.parametrize(
    "model", [Model([1], lower=1e20), Model([1], [[1]], -1e30, -1e30), Model([1e300])]
)
def test_a_finite_number_is_not_passed_off_as_infinite(model, file_format):
    with pytest.raises(ModelError, match="would be read as infinite"):
        model_text(model, file_format)


@pytest.mark.parametrize(("limits", "cause"), [((-5e19, 5e19), "infinite"), ((2, 1), "cross")])
def test_ranges_that_only_lp_can_hold(limits, cause):
    model = Model([1], [[1]], *limits)
    round_trip(model, "lp")
    with pytest.raises(ModelError, match=cause):
        model_text(model, "mps")


@both
def test_rounding_is_remarked_on(file_format):
    text, remarks = model_text(hilbert(2).model, file_format, digits=30)
    assert remarks == ["fractions that no decimal equals are rounded to 30 digits"]
    assert exact_numbers(read(io.StringIO(text))).A[1] == Fraction("0." + "3" * 30)
