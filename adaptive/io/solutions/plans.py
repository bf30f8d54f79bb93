"""A starting plan, from any solution file that `adaptive check` reads."""

from fractions import Fraction

from adaptive.core.model import Model
from adaptive.io.solutions.sol_styles import is_record, sol_values
from adaptive.io.text.messages import Fault
from adaptive.io.text.parsing import parse_source
from adaptive.io.text.source import Source


def read_plan(source: Source, model: Model) -> dict[str, Fraction]:
    """Return the exact values of the columns that the file names. Errors are those of `read`."""

    def parse(text: bytes) -> dict[str, Fraction]:
        if is_record(text):
            return _recorded_plan(text, model)
        return sol_values(text, set(model.column_names))[0]

    return parse_source(source, lambda text, _: parse(text))


def _recorded_plan(text: bytes, model: Model) -> dict[str, Fraction]:
    from adaptive.io.solutions.reader import recorded_plan

    x = recorded_plan(text, model)
    if x is None:
        raise Fault(None, "the record holds no plan")
    return {name: Fraction(int(value.p), int(value.q)) for name, value in x.items()}
