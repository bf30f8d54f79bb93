"""`adaptive info`: describe models without solving them."""

from typing import Any

import click

from adaptive.cli import terminal
from adaptive.cli.commands import flags
from adaptive.core.errors import ModelError

_SUBJECTS = {"matrix": "Matrix", "costs": "Costs", "row_bounds": "Row bounds", "bounds": "Bounds"}
_KINDS = {"lower": "with a lower bound", "upper": "with an upper bound", "equation": "fixed (=)"}


@click.command("info")
@click.argument(
    "files", metavar="MODEL...", nargs=-1, required=True, type=click.Path(readable=False)
)
@flags.strict
@flags.as_json
def command(files: tuple[str, ...], strict: bool, as_json: bool) -> int:
    """Give sizes, kinds of rows and columns, and the magnitudes of the numbers."""
    from adaptive.analysis.statistics import statistics
    from adaptive.io import read, source_name

    code = 0
    for k, file in enumerate(files):
        try:
            with terminal.plain_warnings(strict) as warned:
                record = statistics(read(file))
        except ModelError as error:
            terminal.complain(str(error))
            record, code = {"status": "error", "message": str(error)}, terminal.EXIT_CODES["error"]
        if as_json:
            terminal.show_json(
                {"model": file, **record, "warnings": warned + record.get("warnings", [])}
            )
        elif "status" not in record:
            terminal.show("\n" * bool(k) + _text(source_name(file), record))
    return code


def _text(file: str, record: dict[str, Any]) -> str:
    from adaptive.core.text import printable

    others = record["objectives"] - 1
    extras = {kind: record[kind] for kind in ("binary", "integer")}
    extras |= {"semi-continuous": record["semi_continuous"], "semi-integer": record["semi_integer"]}
    row_extras = {"with an indicator": record["indicators"], "empty": record["empty_rows"]}
    sets = {"SOS1": record["sos1"], "SOS2": record["sos2"]}
    facts = {
        "Model": file + (f" ({printable(record['name'])})" if record["name"] else ""),
        "Objective": record["sense"] + (f", and {others:,} more" if others else ""),
        "Rows": _counts(record["rows"], record["row_kinds"], row_extras),
        "Columns": _counts(
            record["columns"], record["column_kinds"], extras | {"empty": record["empty_columns"]}
        ),
        **({"Sets": _counts(sum(sets.values()), sets)} if any(sets.values()) else {}),
        "Non-zeros": f"{record['nonzeros']:,}",
    }
    for key, subject in _SUBJECTS.items():
        if sizes := record["magnitudes"][key]:
            facts[subject] = f"{sizes[0]:.3g} to {sizes[1]:.3g} in magnitude"
    lines = [f"{label + ':':12}{fact}" for label, fact in facts.items()]
    return "\n".join(lines + [f"{'Warning:':12}{warning}" for warning in record["warnings"]])


def _counts(total: int, *groups: dict[str, int]) -> str:
    parts = (
        ", ".join(f"{count:,} {_KINDS.get(kind, kind)}" for kind, count in group.items() if count)
        for group in groups
    )
    return f"{total:,}" + (f": {'; '.join(filter(None, parts))}" if total else "")
