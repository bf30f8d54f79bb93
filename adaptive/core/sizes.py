"""How large a model each dense method takes."""

from typing import NamedTuple

from adaptive.core.errors import ModelError
from adaptive.core.keywords import spelled
from adaptive.core.model import Model
from adaptive.core.options import Options


class Size(NamedTuple):
    rows: int
    columns: int

    def holds(self, model: Model) -> bool:
        rows, columns = model.shape
        return rows <= self.rows and columns <= self.columns

    def require(self, model: Model, subject: str, remedy: str | None = None) -> None:
        if not self.holds(model):
            rows, columns = model.shape
            remedy = remedy or spelled("method", "adaptive")
            raise ModelError(
                f"{subject} takes up to {self.rows:,} rows and {self.columns:,} columns, and "
                f"this model has {rows:,} and {columns:,}: use {remedy}"
            )


SMALL = Size(20, 40)  # solved in fractions, and shown in tables unasked
FRACTIONS = Size(100, 200)
FLOATS = Size(300, 1000)
ELLIPSOID = Size(200, 40)


def shows_tables(model: Model, options: Options) -> bool:
    if options.tables is None:
        return options.method == "pam" and SMALL.holds(model)
    return options.tables
