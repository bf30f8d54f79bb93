"""The levels of a hierarchy, and the TOML file that lists them."""

import re
import tomllib
from collections.abc import Sequence
from typing import Any, NamedTuple

from adaptive.errors import ModelError
from adaptive.io.messages import Fault, quote
from adaptive.io.reader import parse_source
from adaptive.io.source import Source
from adaptive.model import Model


class Level(NamedTuple):
    objective: str
    variables: Sequence[str]  # that it controls
    alpha: float | None = None  # its firmness: 0 concedes everything, 1 nothing
    name: str = ""


def read_levels(source: Source, model: Model) -> list[Level]:
    """Errors are those of `read`."""
    return parse_source(source, lambda text, _: _parse(text, model))


def check_levels(levels: Sequence[Level], model: Model) -> None:
    if len(levels) < 2:
        raise ModelError("there must be at least two levels")
    owners: dict[str, int] = {}
    objectives, columns = [o.name for o in model.objectives], set(model.column_names)
    for k, level in enumerate(levels, 1):
        if level.objective not in objectives:
            known = ", ".join(map(quote, objectives[:10]))
            raise ModelError(
                f"level {k}: there is no objective {quote(level.objective)}, only {known}"
            )
        for name in level.variables:
            if name not in columns:
                raise ModelError(f"level {k}: there is no variable {quote(name)}")
            if name in owners:
                raise ModelError(
                    f"level {k}: {quote(name)} is already claimed by level {owners[name]}"
                )
            owners[name] = k


def _parse(text: bytes, model: Model) -> list[Level]:
    try:
        content = tomllib.loads(text.decode())
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        line = re.search(r"at line (\d+)", str(error))
        before = text.splitlines(keepends=True)[: int(line[1]) - 1] if line else None
        raise Fault(
            None if before is None else sum(map(len, before)), f"bad TOML: {error}"
        ) from None
    tables = content.get("level")
    for key in sorted(content.keys() - {"level"}):
        raise Fault(None, f"the key {quote(key)} is unknown: only [[level]] tables belong here")
    if not isinstance(tables, list):
        raise Fault(None, "the file must hold a [[level]] table for each level")
    try:
        levels = [_level(k, table) for k, table in enumerate(tables, 1)]
        check_levels(levels, model)
    except ModelError as error:
        raise Fault(None, str(error)) from None
    return levels


def _level(k: int, table: Any) -> Level:
    if not isinstance(table, dict):
        raise ModelError(f"level {k} must be a table")
    for key in sorted(table.keys() - set(Level._fields)):
        raise ModelError(
            f"level {k}: the key {quote(key)} is not one of {', '.join(Level._fields)}"
        )
    fields: dict[str, Any] = {"objective": None, "variables": None, **table}
    level = Level(**fields)
    if not (isinstance(level.objective, str) and isinstance(level.name, str)):
        raise ModelError(
            f"level {k} needs the name of its `objective`, and any `name` must be text"
        )
    if not (isinstance(level.variables, list) and all(isinstance(v, str) for v in level.variables)):
        raise ModelError(f"level {k} needs `variables`, a list of names")
    if level.alpha is not None and not (
        type(level.alpha) in (int, float) and 0 <= level.alpha <= 1
    ):
        raise ModelError(f"level {k}: `alpha` must be a number from 0 to 1")
    return level
