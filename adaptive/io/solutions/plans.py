"""A starting plan, from any solution file that `adaptive check` reads."""

from fractions import Fraction

from adaptive.core.model import Model, require_model
from adaptive.io.solutions.sol_styles import is_record, sol_listing
from adaptive.io.text.messages import Fault, Notes
from adaptive.io.text.parsing import parse_source
from adaptive.io.text.source import Source


def read_plan(source: Source, model: Model) -> dict[str, Fraction]:
    """Read a plan from a solution file of ours or of another solver, which is told by content.

    Args:
        source: A path or an open file.
        model: The model whose columns the file names.

    Returns:
        The exact values of those columns, as `solve(start=...)` and `efficiency` take them.

    Raises:
        ReadError: If the file cannot be read, holds no plan, or names an unknown column.
    """
    require_model("read_plan", model)

    def parse(text: bytes, notes: Notes) -> dict[str, Fraction]:
        if is_record(text):
            return _recorded_plan(text, model)
        return sol_listing(text, model, notes).values

    return parse_source(source, parse)


def _recorded_plan(text: bytes, model: Model) -> dict[str, Fraction]:
    from adaptive.io.solutions.reader import recorded_plan

    x = recorded_plan(text, model)
    if x is None:
        raise Fault(None, "the record holds no plan")
    return {name: Fraction(int(value.p), int(value.q)) for name, value in x.items()}
