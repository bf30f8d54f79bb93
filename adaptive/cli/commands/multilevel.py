"""`adaptive multilevel`: a compromise between levels of decision makers."""

from dataclasses import asdict
from typing import TYPE_CHECKING, Any

import click

from adaptive.cli import terminal
from adaptive.cli.commands import flags
from adaptive.core.text import number

if TYPE_CHECKING:
    from adaptive.core.model import Model
    from adaptive.multi.levels import Agreement

_CAVEAT = "The scheme is our reconstruction. It gives a compromise, not a Stackelberg solution."


@click.command("multilevel")
@click.argument("file", metavar="MODEL", type=click.Path(readable=False))
@click.option(
    "--levels",
    required=True,
    type=click.Path(readable=False),
    metavar="FILE.toml",
    help="Each level's objective, variables and alpha, from the top down.",
)
@click.option("--alpha", type=flags.Numbers(), metavar="A[,A...]", help="Override the firmness.")
@click.option(
    "--sweep",
    type=click.IntRange(2, 1001),
    metavar="N",
    help="Also try N values of alpha from 0 to 1, the same for every level.",
)
@flags.relax
@flags.strict
@flags.as_json
def command(
    file: str,
    levels: str,
    alpha: list[float] | None,
    sweep: int | None,
    relax: bool,
    strict: bool,
    as_json: bool,
) -> int:
    """Let each level in turn narrow its variables' intervals, for the next to optimise in."""
    from adaptive.cli.render import multi_report
    from adaptive.io.levels import read_levels
    from adaptive.multi.levels import Hierarchy

    model = multi_report.read_model(file, relax, strict)
    with terminal.plain_warnings(strict):
        hierarchy = Hierarchy(model, read_levels(levels, model), relax)
    agreement = hierarchy.agree(alpha)
    swept, status = [], "optimal"
    try:
        for k in range(sweep or 0):
            swept.append(_summary(hierarchy.agree(k / ((sweep or 0) - 1))))
    except KeyboardInterrupt:
        status = "interrupted"
    if not as_json:
        terminal.show(_text(model, agreement, swept))
        return terminal.EXIT_CODES[status]
    record = {
        "message": _CAVEAT,
        "x": multi_report.plan_record(model, agreement.x),
        "levels": list(map(asdict, agreement.levels)),
        "efficiency": multi_report.efficiency_record(model, agreement.efficiency),
        "sweep": swept,
    }
    terminal.show_json(multi_report.opening(file, model, status) | record)
    return terminal.EXIT_CODES[status]


def _summary(agreement: "Agreement") -> dict[str, Any]:
    return {
        "alpha": agreement.levels[0].alpha,
        "values": [level.value for level in agreement.levels],
        "satisfaction": [level.satisfaction for level in agreement.levels],
        "efficient": agreement.efficiency.efficient,
    }


def _text(model: "Model", agreement: "Agreement", swept: list[dict[str, Any]]) -> str:
    from adaptive.cli.render import multi_report
    from adaptive.cli.render.columns import table
    from adaptive.core.text import printable

    levels, plan = agreement.levels, multi_report.plan_record(model, agreement.x)
    names, objectives = [level.name for level in levels], [level.objective for level in levels]
    fields = ("alpha", "worst", "best", "value", "satisfaction")
    figures = [(field, [getattr(level, field) for level in levels]) for field in fields]
    owned = [(level, name) for level in levels for name in level.intervals]
    intervals: list[Any] = [("level", [printable(level.name) for level, _ in owned])]
    for kind, field in (("", "intervals"), ("reduced ", "reduced_intervals")):
        for end, title in enumerate(("from", "to")):
            intervals.append((kind + title, [getattr(lv, field)[name][end] for lv, name in owned]))
    intervals.append(("value", [plan[name] for _, name in owned]))
    parts = [
        table("level", names, [("objective", map(printable, objectives)), *figures]),
        table("variable", [name for _, name in owned], intervals),
        multi_report.efficiency_text(model, agreement.efficiency, objectives),
    ]
    if swept:
        columns: list[Any] = [
            (n, [s["satisfaction"][k] for s in swept]) for k, n in enumerate(names)
        ]
        columns.append(("efficient", ["yes" if s["efficient"] else "no" for s in swept]))
        alphas = [number(s["alpha"], 4) for s in swept]
        parts.append("Satisfaction by firmness:\n" + table("alpha", alphas, columns))
    return "\n\n".join([*parts, terminal.folded(_CAVEAT)])
