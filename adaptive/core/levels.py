"""The levels of a hierarchy of decision makers."""

from collections.abc import Collection, Sequence
from typing import NamedTuple

from adaptive.core.errors import ModelError
from adaptive.core.model import Model
from adaptive.core.text import quote


class Level(NamedTuple):
    objective: str
    variables: Sequence[str]  # that it controls
    alpha: float | None = None  # its firmness: 0 concedes everything, 1 nothing
    name: str = ""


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
        if not isinstance(level.variables, Collection):
            raise ModelError(f"level {k}: variables must hold names, not {level.variables!r:.60}")
        for name in level.variables:
            if name not in columns:
                raise ModelError(f"level {k}: there is no variable {quote(name)}")
            if name in owners:
                raise ModelError(
                    f"level {k}: {quote(name)} is already claimed by level {owners[name]}"
                )
            owners[name] = k
