"""The tables of `--stats`."""

from adaptive.cli.render.columns import table
from adaptive.io.solutions.writer import Record

_KINDS = {"presolver": "Changes", "separator": "Cuts", "heuristic": "Plans"}


def stats_text(record: Record) -> str:
    stages = record["stages"] or []
    columns = [("Iterations", _counts(stages, "iterations")), ("Seconds", _seconds(stages))]
    tables = [table("Stage", [each["name"] for each in stages], columns)]
    for kind, found in _KINDS.items():
        if parts := [each for each in record["stats"] if each["kind"] == kind]:
            keys = {"Calls": "calls", "Successes": "successes", found: "found"}
            columns = [(title, _counts(parts, key)) for title, key in keys.items()]
            if any(each["work"] for each in parts):
                columns.append(("Work", [f"{each['work'] / 1e6:,.1f}" for each in parts]))
            columns.append(("Seconds", _seconds(parts)))
            tables.append(table(kind.capitalize(), [each["name"] for each in parts], columns))
    return "\n\n".join(tables)


def _counts(lines: list[Record], key: str) -> list[str]:
    return [f"{line[key]:,}" for line in lines]


def _seconds(lines: list[Record]) -> list[str]:
    return [f"{line['seconds']:.3f}" for line in lines]
