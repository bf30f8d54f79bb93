"""Write a model with every digit and all of its meaning."""

from typing import NamedTuple

from adaptive.core.model import Model
from adaptive.io.lp.writer import lp_text
from adaptive.io.mps.writer import mps_text
from adaptive.io.text.formatting import Formatter

_WRITERS = {"lp": lp_text, "mps": mps_text}


class Written(NamedTuple):
    text: str
    remarks: list[str]  # on names that had to change, and on rounded fractions


def model_text(model: Model, file_format: str, digits: int = 40) -> Written:
    """Return a model as "lp" or "mps", or raise `ModelError` if it would be read as another.

    Only fractions that no decimal equals are rounded, to `digits` significant digits.
    """
    formatter = Formatter(digits)
    return Written(_WRITERS[file_format](model, formatter), formatter.remarks)
