"""Fronts, tests of efficiency and walks, as records and as text."""

import csv
import io
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from adaptive.cli import terminal
from adaptive.cli.render.columns import table
from adaptive.core.conditions import with_conditions_dropped
from adaptive.core.matrix import Floats
from adaptive.core.model import Model
from adaptive.core.text import number, printable
from adaptive.io import read
from adaptive.io.solutions.writer import Record, fractions_as_text
from adaptive.io.text.spreadsheet import as_text_cell
from adaptive.multi.efficiency import Efficiency
from adaptive.multi.front import Front
from adaptive.multi.goals import Point, signs_of

if TYPE_CHECKING:
    from adaptive.textbook.walk import Walk

_MOST_COLUMNS = 8  # of x, beside z in a table of plans
_SENSES = ("efficient", "weakly_efficient", "eps_efficient", "eps_weakly_efficient")
SAMPLE = "The walk only samples the efficient set; `pareto` without --walk finds all of it."


def read_model(file: str, relax: bool, strict: bool) -> Model:
    with terminal.plain_warnings(strict):
        return with_conditions_dropped(read(file)) if relax else read(file)


def listed(values: Any) -> Any:
    """JSON has no infinity, so null stands for one."""
    return None if values is None else np.ma.masked_invalid(np.add(values, 0.0)).tolist()


def opening(file: str, model: Model, status: str) -> Record:
    objectives = [{"name": o.name, "sense": o.sense} for o in model.objectives]
    warnings = terminal.printed_so_far.warnings
    return {"model": file, "status": status, "warnings": warnings, "objectives": objectives}


def plan_record(model: Model, x: Floats) -> Record:
    return dict(zip(model.column_names, listed(x), strict=True))


def point_record(model: Model, point: Point) -> Record:
    return {
        "z": listed(point.z),
        "x": plan_record(model, point.x),
        "weights": listed(point.weights),
    }


def front_record(file: str, model: Model, front: Front) -> Record:
    return opening(file, model, front.status) | {
        "message": front.message,
        "complete": front.complete,
        "vertices": [point_record(model, point) for point in front.vertices],
        "directions": list(map(listed, front.directions)),
        "ideal": listed(front.ideal),
        "nadir": listed(front.nadir),
        "distance": front.distance,
        "seconds": front.seconds,
    }


def efficiency_record(model: Model, found: Efficiency) -> Record:
    return {key: getattr(found, key) for key in _SENSES} | {
        "z": listed(found.z),
        "total_gain": listed(found.total_gain),
        "common_gain": listed(found.common_gain),
        "better": found.better and point_record(model, found.better),
    }


def walk_record(file: str, model: Model, walk: "Walk") -> Record:
    visited = [point_record(model, point) | {"label": label} for point, label in walk.visited]
    return opening(file, model, walk.status) | {
        "message": SAMPLE,
        "complete": False,
        "vertices": [point for point in visited if point["label"] == "efficient"],
        "directions": [],
        "first": walk.first and walk.first._asdict() | {"weights": listed(walk.first.weights)},
        "visited": visited,
        "legs": fractions_as_text(walk.legs),
    }


def headings(model: Model) -> list[str]:
    return [f"{objective.name} ({objective.sense})" for objective in model.objectives]


def endless_directions(model: Model, front: Front) -> list[Floats]:
    """Return the directions of the front itself: along the others, one objective only worsens."""
    signs = signs_of(model.objectives)
    return [direction for direction in front.directions if (signs * direction > 1e-9).any()]


def values_text(model: Model, x: Floats) -> str:
    shown = np.flatnonzero(x)
    return table("variable", [model.column_names[j] for j in shown], [("value", x[shown])])


def front_text(model: Model, front: Front, plans: bool) -> str:
    count = len(front.vertices)
    kind = "efficient plans" if plans else "nondominated vertices" if front.complete else "points"
    verdict = f"All {count:,} {kind}." if front.complete else f"Incomplete: {count:,} {kind}."
    lines = [f"Status: {front.status}. {verdict if count else front.message or verdict}"]
    if count and front.message:
        lines.append(f"Reason: {front.message}")
    if front.distance is not None:
        lines.append(
            f"The front lies within {front.distance:.3g} of their hull in every objective."
        )
    if not count:
        return "\n".join(lines)
    extras = [("ideal", front.ideal), ("nadir", front.nadir)] if front.ideal is not None else []
    rows: list[tuple[str, Any]] = [(str(k), point.z) for k, point in enumerate(front.vertices, 1)]
    rows += [*extras, *(("direction", direction) for direction in front.directions)]
    columns: list[Any] = list(zip(headings(model), np.array([z for _, z in rows]).T, strict=True))
    if plans and len(model.c) <= _MOST_COLUMNS:
        columns += zip(model.column_names, np.array([p.x for p in front.vertices]).T, strict=True)
    else:
        lines.append("--csv and --json give the plan and the weights of each.")
    return "\n".join([*lines, "", table("", [label for label, _ in rows], columns)])


def front_csv(model: Model, points: Sequence[Point]) -> str:
    names = [objective.name for objective in model.objectives]
    header = map(printable, [*names, *(f"weight of {name}" for name in names), *model.column_names])
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(map(as_text_cell, header))
    for point in points:
        weights = listed(point.weights) or [""] * len(names)
        writer.writerow([*listed(point.z), *weights, *listed(point.x)])
    return text.getvalue()


def efficiency_text(model: Model, found: Efficiency, names: Sequence[str]) -> str:
    answers = {
        key.replace("eps_", "eps-").replace("_", " "): getattr(found, key) for key in _SENSES
    }
    lines = [
        f"{sense.capitalize() + ':':22}{'yes' if answer else 'no'}"
        for sense, answer in answers.items()
        if answer is not None
    ]
    if found.better is None:
        return "\n".join(lines)
    values = table("objective", names, [("this plan", found.z), ("a better one", found.better.z)])
    return "\n\n".join(["\n".join(lines), values, values_text(model, found.better.x)])


def walk_text(model: Model, record: Record) -> str:
    from adaptive.cli.render.tables import STYLES, render

    parts, names = [], [objective.name for objective in model.objectives]
    if first := record["first"]:
        weights = ", ".join(map(number, first["weights"]))
        procedure = "Isermann" if first["procedure"] == "isermann" else "Benson, Radjef and Bibi"
        parts.append(f"The procedure of {procedure} gives the weights {weights}.")
    for k, leg in enumerate(record["legs"], 1):
        columns = [(j, [row[j] for row in leg["estimates"]]) for j in leg["estimates"][0]]
        parts += [
            f"Leg {k}: objective {printable(leg['objective'])}",
            table("E", names, [*columns, ("sum of |E|", leg["scores"]), ("beta", leg["betas"])]),
            render({"steps": leg["steps"], "method": "pam"}, STYLES["text"]()),
        ]
    visited = record["visited"]
    values = [
        (name, [point["z"][k] for point in visited]) for k, name in enumerate(headings(model))
    ]
    labels = [str(k + 1) for k in range(len(visited))]
    parts.append(table("plan", labels, [*values, ("", [point["label"] for point in visited])]))
    stopped = "" if record["status"] == "optimal" else f"Status: {record['status']}. "
    return "\n\n".join([*parts, stopped + terminal.folded(SAMPLE)])
