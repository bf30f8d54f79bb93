"""The XML in which CPLEX writes solutions (`.sol`) and MIP starts (`.mst`)."""

import re
from fractions import Fraction
from xml.parsers import expat

from adaptive.core.model import Model
from adaptive.core.text import quote
from adaptive.io.solutions.listing import NO_PLAN, Listing, Word, add_value
from adaptive.io.text.messages import Fault, Notes

SIGNATURE = re.compile(rb"\A\s*<(?:\?xml\s|!--|!DOCTYPE\s|CPLEXSolutions?[\s>])")


def cplex_listing(text: bytes, model: Model, notes: Notes) -> Listing:
    """Of several solutions, take the best by their stated objectives, or else the first."""
    solutions = _Reader(text, set(model.column_names)).solutions()
    sign = 1 if model.sense == "min" else -1
    if not (plans := [each for each in solutions if each.is_feasible and each.values]):
        raise Fault(None, NO_PLAN)
    rated = [(sign * p.objective.number(), k) for k, p in enumerate(plans) if p.objective]
    chosen = plans[min(rated)[1] if rated else 0]
    if len(solutions) > 1:
        which = "best" if rated else "first"
        notes.add(chosen.at, f"of {len(solutions):,} solutions only this one, the {which}, is read")
    return Listing(chosen.values, chosen.objective)


class _Solution:
    """One `CPLEXSolution` element, as far as it has been read."""

    def __init__(self, at: int) -> None:
        self.at = at
        self.values: dict[str, Fraction] = {}
        self.objective: Word | None = None
        self.is_feasible = True


class _Reader:
    """A parser that refuses a document type, and so all entities but XML's own."""

    def __init__(self, text: bytes, names: set[str]) -> None:
        self._text, self._names = text.lstrip(), names
        self._skipped = len(text) - len(self._text)
        self._solutions: list[_Solution] = []
        # The text is UTF-8 by now, whatever it declares.
        self._parser = expat.ParserCreate("utf-8")
        self._parser.StartDoctypeDeclHandler = self._refuse_doctype
        self._parser.StartElementHandler = self._element

    def solutions(self) -> list[_Solution]:
        try:
            self._parser.Parse(self._text, True)
        except expat.ExpatError as error:
            at = self._skipped + self._parser.ErrorByteIndex
            raise Fault(at, f"bad or truncated XML: {expat.ErrorString(error.code)}") from None
        if not self._solutions:
            raise Fault(None, "this XML has no `CPLEXSolution` element, and we read no other")
        return self._solutions

    @property
    def _at(self) -> int:
        return self._skipped + self._parser.CurrentByteIndex

    def _refuse_doctype(self, *_: object) -> None:
        raise Fault(self._at, "a solution by CPLEX has no DOCTYPE, and we expand no entities")

    def _element(self, tag: str, attributes: dict[str, str]) -> None:
        if tag == "CPLEXSolution":
            self._solutions.append(_Solution(self._at))
        elif self._solutions and tag == "header":
            self._solutions[-1].is_feasible = attributes.get("primalFeasible") != "0"
            if "objectiveValue" in attributes:
                self._solutions[-1].objective = Word(attributes["objectiveValue"].strip(), self._at)
        elif self._solutions and tag == "variable":
            for key in sorted({"name", "value"} - attributes.keys()):
                raise Fault(self._at, f"this variable has no attribute {quote(key)}")
            value = Word(attributes["value"].strip(), self._at)
            add_value(self._solutions[-1].values, attributes["name"], value, self._names)
