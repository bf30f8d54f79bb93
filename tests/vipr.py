"""A plain checker of VIPR 1.0 files, from the format's rules alone. It fails by an assertion."""

import math
from typing import NamedTuple

from flint import fmpq

WAYS = {"G": 1, "E": 0, "L": -1}


class Constraint(NamedTuple):
    way: int
    side: fmpq
    terms: dict
    assumptions: frozenset = frozenset()

    def holds_at(self, x):
        excess = sum(a * x.get(j, 0) for j, a in self.terms.items()) - self.side
        return self.way * excess >= 0 if self.way else excess == 0

    def dominates(self, other):
        if not self.terms and not self.holds_at({}):
            return True
        fits = self.terms == other.terms and self.way in (0, other.way)
        return fits and (other.way * (self.side - other.side) >= 0 if other.way else self == other)


class Reader:
    def __init__(self, text):
        lines = text.splitlines()
        words = " ".join(lines[lines.index("VER 1.0") + 1 :]).split()
        assert not any(word.startswith("%") for word in words)  # viprchk sees a comment there
        self.words = iter(words)
        self.objective = None

    def word(self, after=None):
        assert after is None or next(self.words) == after
        return next(self.words)

    def terms(self):
        if (count := self.word()) == "OBJ":
            return self.objective
        pairs = [(int(self.word()), fmpq(self.word())) for _ in range(int(count))]
        assert len(dict(pairs)) == len(pairs)
        return {k: value for k, value in pairs if value}

    def constraint(self):
        self.word()
        return Constraint(WAYS[self.word()], fmpq(self.word()), self.terms())


def combination(known, weights):
    ways = {known[k].way * (1 if y > 0 else -1) for k, y in weights.items()} - {0}
    assert len(ways) <= 1
    terms = {}
    for k, y in weights.items():
        for j, a in known[k].terms.items():
            terms[j] = terms.get(j, 0) + y * a
    return Constraint(
        sum(ways),
        sum((y * known[k].side for k, y in weights.items()), fmpq(0)),
        {j: a for j, a in terms.items() if a},
        frozenset().union(*(known[k].assumptions for k in weights)),
    )


def assumptions_of(claim, reader, known, integers):
    """Check the reason for a derived constraint, and return what it rests on."""

    def is_whole(terms):
        return all(j in integers and a.q == 1 for j, a in terms.items())

    reason = reader.word("{")
    if reason == "asm":
        return frozenset([len(known)])
    if reason == "uns":
        first, below, second, above = (int(reader.word()) for _ in range(4))
        low, high = known[below], known[above]
        assert (low.way, high.way, low.side.q, high.side - low.side) == (-1, 1, 1, 1)
        assert low.terms == high.terms
        assert is_whole(low.terms)
        assert all(known[k].dominates(claim) for k in (first, second))
        return (known[first].assumptions - {below}) | (known[second].assumptions - {above})
    found = combination(known, reader.terms())
    if reason != "lin":
        assert reason == "rnd"
        assert is_whole(found.terms)
        found = found._replace(side=fmpq(found.way * (found.way * found.side).ceil()))
    assert found.dominates(claim)
    return found.assumptions


def verified(text):
    """Return "infeas", or the range of the optimum, for the model that the file states."""
    reader = Reader(text)
    for _ in range(int(reader.word("VAR"))):
        reader.word()
    integers = {int(reader.word()) for _ in range(int(reader.word("INT")))}
    way, reader.objective = {"min": 1, "max": -1}[reader.word("OBJ")], reader.terms()
    count, bounds = int(reader.word("CON")), int(reader.word())
    known = [reader.constraint() for _ in range(count)]
    assert all(len(bound.terms) == 1 for bound in known[:bounds])
    ends, wanted = None, Constraint(1, fmpq(1), {})
    if reader.word("RTP") == "range":
        words = reader.word(), reader.word()
        ends = tuple(float(word) if "inf" in word else fmpq(word) for word in words)
        wanted = Constraint(way, ends[::way][0], reader.objective)
    values = [way * math.inf]
    for _ in range(int(reader.word("SOL"))):
        _, x = reader.word(), reader.terms()
        assert all(row.holds_at(x) for row in known)
        assert all(value.q == 1 for j, value in x.items() if j in integers)
        values.append(sum((c * x.get(j, 0) for j, c in reader.objective.items()), fmpq(0)))
    assert ends is None or ends[::way][1] == values[-1]
    for _ in range(int(reader.word("DER"))):
        claim = reader.constraint()
        known.append(claim._replace(assumptions=assumptions_of(claim, reader, known, integers)))
        assert reader.word("}") == "-1"
    assert next(reader.words, None) is None
    if isinstance(wanted.side, fmpq):
        assert known[-1].dominates(wanted)
        assert not known[-1].assumptions
    return ends or "infeas"
