"""The TOML file that lists the levels of a hierarchy."""

import re
import tomllib
from typing import Any

from adaptive.core.errors import ModelError
from adaptive.core.levels import Level, check_levels
from adaptive.core.model import Model
from adaptive.core.text import quote
from adaptive.io.text.messages import Fault
from adaptive.io.text.parsing import parse_source
from adaptive.io.text.source import Source


def read_levels(source: Source, model: Model) -> list[Level]:
    """Errors are those of `read`."""
    return parse_source(source, lambda text, _: _parse(text, model))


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
