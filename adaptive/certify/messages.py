"""The English of a result's `message`. It is made last, and no code reads it."""

import numpy as np

from adaptive.certify.plans import Residuals
from adaptive.core.answer import Answer, Doubt, Note
from adaptive.core.conditions import condition_counts
from adaptive.core.keywords import spelled
from adaptive.core.matrix import Floats
from adaptive.core.model import Model

_UNDECIDED = "floating point could not decide"
_TEXTS = {
    Note.NO_WHOLE_PLAN: "no plan has whole values in all the integer columns",
    Note.CYCLING: "the method is cycling",
    Note.CHECK_FAILED: "no answer passed the check on the original model; {exact} may decide it",
    Note.DENSE_CHECK_FAILED: ("no answer passed the check on the original model: use {adaptive}"),
    Note.OVERFLOW: "the numbers are too large for floats",
    Note.UNDECIDED_NODES: f"{_UNDECIDED} some of the search's nodes",
    Note.UNDECIDED_IN_FRACTIONS: (
        "neither floating point nor a limited search in fractions could decide the model"
    ),
    Note.NO_CLEAN_PLAN: (
        "the model is unbounded or infeasible: a ray improves the objective, but no plan was "
        "found that keeps the rows without a tolerance; {exact} may decide it"
    ),
    Note.UNCONFIRMED: f"{_UNDECIDED} this model, and the exact solver did not finish",
    Note.EXACT_STAGE_UNFINISHED: "the exact stage did not finish; these are floating-point figures",
    Note.IN_FRACTIONS: f"{_UNDECIDED} this model, so it was solved in exact fractions",
    Note.BEYOND_FLOATS: "some values are too large for floats, and are given only in `exact`",
    Note.NO_RANGES: "the plan is optimal, but its ranges were not found",
    Note.ANOTHER_OPTIMUM: (
        "ranges belong to a vertex, so this is another optimum than the method's own"
    ),
}
_UNKEPT = Note.NO_PLAN_KEEPS_CONDITIONS | Note.NO_PLAN_KEEPS_LAZY_ROWS


def message(model: Model, answer: Answer) -> str | None:
    if not (answer.notes or answer.doubt):
        return None
    parts = [
        answer.crossed is not None and _crossing(model, answer.crossed),
        answer.notes & _UNKEPT and _unkept(model, answer.notes),
        notes_text(answer.notes),
        _tolerance(model, answer),
    ]
    return "; ".join(part for part in parts if isinstance(part, str)) or None


def notes_text(notes: Note) -> str | None:
    """Return the words for the notes that need no model."""
    text = "; ".join(text for note, text in _TEXTS.items() if note in notes)
    return text.format(exact=spelled("exact", True), adaptive=spelled("method", "adaptive")) or None


def _crossing(model: Model, line: int) -> str:
    """Two bounds may cross by less than their floats show."""
    n = len(model.c)
    name = f"column {model.column_names[line]}" if line < n else f"row {model.row_names[line - n]}"
    lower = np.concatenate([model.lower, model.row_lower])[line]
    upper = np.concatenate([model.upper, model.row_upper])[line]
    if lower > upper:
        return f"{name} has its lower bound {lower} above its upper bound {upper}"
    return f"{name} has its lower bound just above its upper bound"


def _unkept(model: Model, notes: Note) -> str:
    kept = ["the rows", *["whole values"] * bool(model.integer.any()), *condition_counts(model)]
    kept += ["lazy rows"] * (Note.NO_PLAN_KEEPS_LAZY_ROWS in notes)
    return f"no plan keeps all of these: {', '.join(kept)}"


def _tolerance(model: Model, answer: Answer) -> str | None:
    if answer.x is not None and Note.NO_EXACT_PLAN in answer.notes:
        reason = "the model would otherwise be infeasible"
    elif answer.x is not None and Doubt.PLAN in answer.doubt:
        reason = "no cleaner one was found"
    elif answer.ray is not None and answer.doubt:
        return f"the ray holds only within the tolerance; {spelled('exact', True)} may confirm it"
    else:
        return None
    breach = Residuals(_with_rows_switched(model, answer.x), answer.x).summary()
    return f"{breach}; that is tolerated, as {reason}"


def _with_rows_switched(model: Model, x: Floats) -> Model:
    """Free the indicator rows that x has switched off."""
    is_off = np.zeros(model.shape[0], bool)
    is_off[[i for i, j, value in model.indicators if x[j] != value]] = True
    return model.replace(
        row_lower=np.where(is_off, -np.inf, model.row_lower),
        row_upper=np.where(is_off, np.inf, model.row_upper),
    )
