"""A ranking as a record and as text."""

import math

import numpy as np

from adaptive.cli import terminal
from adaptive.cli.render.columns import Column, table
from adaptive.core.text import counted, number, printable
from adaptive.io.solutions.writer import Record
from adaptive.ranking.driver import Ranking

_MOST_PAIRS, _MOST_CRITERIA = 20, 12  # that are shown


def ranking_record(file: str, found: Ranking) -> Record:
    """JSON has no NaN, so null stands for one."""
    figures = found.agreement._asdict().items()
    agreement = {key: np.ma.masked_invalid(value).tolist() for key, value in figures}
    said = {"table": file, "warnings": terminal.printed_so_far.warnings}
    return said | vars(found) | {"agreement": agreement}


def ranking_text(found: Ranking) -> str:
    names, places = list(found.scores), list[str]()
    for members in found.ranking:
        places += [f"{'=' * (len(members) > 1)}{len(places) + 1}"] * len(members)
    ranks = table("alternative", names, [("rank", places), ("score", found.scores.values())])
    remarks = "\n".join(map(terminal.folded, _remarks(found)))
    return "\n\n".join([ranks, _criteria_text(found), remarks])


def _criteria_text(found: Ranking) -> str:
    criteria, kendall = list(found.weights), found.agreement.kendall
    columns: list[Column] = [
        ("sense", ["min" if name in found.minimized else "max" for name in criteria]),
        ("weight", [number(weight, 3) for weight in found.weights.values()]),
    ]
    for name, line in (
        zip(criteria, kendall, strict=True) if 1 < len(criteria) <= _MOST_CRITERIA else ()
    ):
        columns.append((name, ["-" if math.isnan(tau) else f"{tau:.2f}" for tau in line]))
    return table("criterion", criteria, columns)


def _remarks(found: Ranking) -> list[str]:
    lines, concordance, m = (
        [f"Method: {found.method}."],
        found.agreement.concordance,
        len(found.weights),
    )
    if found.distance is not None:
        closest = "closest relation" if found.status == "optimal" else "closest one found"
        stop = f"The search was stopped ({found.status}). " * (found.status != "optimal")
        lines.append(
            f"{stop}The {closest} is at distance {number(found.distance, 6)} from the given."
        )
    if pairs := [f"{printable(x)} and {printable(y)}" for x, y in found.incomparable]:
        more = f"; and {counted(len(pairs) - _MOST_PAIRS, 'more pair')}" * (
            len(pairs) > _MOST_PAIRS
        )
        lines.append(f"Incomparable: {'; '.join(pairs[:_MOST_PAIRS])}{more}.")
    if 1 < m <= _MOST_CRITERIA:
        lines.append("Between two criteria stands Kendall's tau: 1 if they agree, -1 if opposed.")
    if m > 1 and not math.isnan(concordance):
        lines.append(
            f"The agreement of all criteria (Kendall's W, from 0 to 1) is {concordance:.2f}."
        )
    if found.eigenvalue is not None and m > 1:
        index = max(found.eigenvalue - m, 0.0) / (m - 1)
        lines.append(f"The comparisons' consistency index is {index:.3f}; 0 is best.")
    return lines
