"""`--exact` on the integer models of `awkward`, judged by enumeration and by both checkers.

`python tests/proofs.py COUNT [FIRST]` tries so many, and prints the tally.
"""

import json
import sys
from collections import Counter
from contextlib import nullcontext
from io import BytesIO
from unittest.mock import patch

from awkward import KINDS, case_of
from flint import fmpq
from rational import true_verdict
from vipr import verified

from adaptive import solve
from adaptive.certify.audit import audit
from adaptive.core.answer import Answer
from adaptive.io.solutions.reader import read_solution
from adaptive.io.solutions.vipr import vipr_text
from adaptive.io.solutions.writer import json_text, solution_record


def record_of(model, result):
    return json.loads(json_text(solution_record("", model, result, 0)))


def audited(model, record):
    solution = read_solution(BytesIO(json.dumps(record).encode()), model)
    return audit(model, solution, fmpq(0), relax=False)


def is_valid(model, record):
    found = audited(model, record)
    return not (found.faults or found.findings)


def without_the_ordinary_search():
    """The proof must then find the plans too."""
    return patch("adaptive.integer.driver._Solve.answer", return_value=Answer(status="node_limit"))


def judged(model, result, status, optimum):
    """Return "right", or what is wrong."""
    if result.status != status:
        return f"{result.status}, not {status}"
    if status == "optimal" and result.exact.objective != optimum:
        return "wrong objective"
    found = audited(model, record_of(model, result))
    if found.faults or found.findings or found.notes:
        return "refused by check"
    shown = verified(vipr_text(model, result))
    if status == "optimal":
        value = found.objective - fmpq(str(model.constant).removesuffix(".0"))
        return "right" if found.bound == found.objective and shown == (value, value) else "gap"
    return "right" if (shown == "infeas") == (status == "infeasible") else "wrong VIPR"


def outcome(k):
    """Judge the k-th integer model. Every fifth is solved by the proof's search alone."""
    seed = k // 2 * len(KINDS) + 1 + k % 2
    model, box = case_of(seed)
    status, optimum = true_verdict(model, box)
    with without_the_ordinary_search() if k % 5 == 4 else nullcontext():
        return status, judged(model, solve(model, exact=True, time_limit=60), status, optimum)


def main(count, first=0):
    seen = Counter()
    for k in range(first, first + count):
        status, judgement = outcome(k)
        seen[status, judgement] += 1
        if judgement != "right":
            print(f"model {k}: {judgement}", flush=True)
    for (status, judgement), times in sorted(seen.items()):
        print(f"{times:7,} {status} models: {judgement}")
    return any(judgement != "right" for _, judgement in seen)


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
