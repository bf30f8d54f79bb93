"""`adaptive stem`: reach a compromise by concessions, asked on a terminal or given as options."""

import re
import sys
from typing import TYPE_CHECKING

import click

from adaptive.cli import terminal
from adaptive.cli.commands import flags
from adaptive.core.errors import ModelError

if TYPE_CHECKING:
    from adaptive.multi.stem import Dialogue

_QUESTION = "Accept objectives as NAME=CONCESSION, with commas, or press Enter to stop"


@click.command("stem")
@click.argument("file", metavar="MODEL", type=click.Path(readable=False))
@click.option(
    "--scales",
    default="1",
    metavar="ideal|V[,V...]",
    help="A larger scale tolerates a larger shortfall; `ideal` takes |z*|. [default: 1]",
)
@click.option(
    "--accept",
    "answers",
    multiple=True,
    metavar="NAME=CONCESSION[,...]",
    help="One round's answer; repeat it for further rounds.",
)
@flags.relax
@flags.strict
@flags.as_json
def command(
    file: str, scales: str, answers: tuple[str, ...], relax: bool, strict: bool, as_json: bool
) -> int:
    """Find a compromise between several objectives by the modified STEM dialogue."""
    from adaptive.cli.render import multi_report
    from adaptive.cli.render.columns import table
    from adaptive.multi.stem import stem

    model = multi_report.read_model(file, relax, strict)
    chosen = "ideal" if scales == "ideal" else flags.Numbers().convert(scales, None, None)
    dialogue = stem(model, scales=chosen, relax=relax)
    status = _answered(dialogue, answers)
    if as_json:
        rounds = [
            {"z": multi_report.listed(r.z), "shortfall": r.shortfall, "accepted": r.accepted}
            for r in dialogue.rounds
        ]
        tables = {
            key: multi_report.listed(getattr(dialogue, key))
            for key in ("payoff", "ideal", "scales")
        }
        last = {"z": rounds[-1]["z"], "x": multi_report.plan_record(model, dialogue.rounds[-1].x)}
        opening = multi_report.opening(file, model, status)
        terminal.show_json(opening | tables | {"rounds": rounds} | last)
        return terminal.EXIT_CODES[status]
    columns = zip(multi_report.headings(model), dialogue.payoff.T, strict=True)
    terminal.show(table("optimum of", dialogue.objectives, columns))
    for k in range(len(dialogue.rounds)):
        _show_round(dialogue, k)
    code = terminal.EXIT_CODES[status]
    if not answers and file != "-" and sys.stdin is not None and sys.stdin.isatty():
        code = _converse(dialogue)
    terminal.show("\n" + multi_report.values_text(model, dialogue.rounds[-1].x))
    return code


def _answered(dialogue: "Dialogue", answers: tuple[str, ...]) -> str:
    """Return the status. After Ctrl-C, the rounds so far stand."""
    try:
        for answer in answers:
            if dialogue.done:
                raise click.UsageError(
                    "every objective is accepted, so no further --accept can follow"
                )
            dialogue.accept(_concessions(answer))
    except KeyboardInterrupt:
        return "interrupted"
    return "optimal"


def _converse(dialogue: "Dialogue") -> int:
    while not dialogue.done:
        terminal.show_aside(f"\n{_QUESTION}: ", end="")
        try:
            if not (answer := sys.stdin.readline().strip()):
                break
            dialogue.accept(_concessions(answer))
        except ModelError as error:
            terminal.complain(str(error))
        except KeyboardInterrupt:
            return terminal.EXIT_CODES["interrupted"]
        else:
            if not dialogue.done:
                _show_round(dialogue, len(dialogue.rounds) - 1)
    return 0


def _concessions(answer: str) -> dict[str, float]:
    pair = r"\s*(.+?)\s*=\s*([-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)\s*(?:,|\Z)"
    if re.sub(pair, "", answer) or not answer:
        raise ModelError(f"expected NAME=CONCESSION, such as cost=10, not {answer!r:.60}")
    return {name: float(amount) for name, amount in re.findall(pair, answer)}


def _show_round(dialogue: "Dialogue", k: int) -> None:
    from adaptive.cli.render.columns import Column, table

    compromise = dialogue.rounds[k]
    columns: list[Column] = [
        ("ideal", dialogue.ideal),
        ("compromise", compromise.z),
        ("accepted as far as", map(compromise.accepted.get, dialogue.objectives)),
    ]
    terminal.show(f"\nRound {k + 1}: the largest scaled shortfall is {compromise.shortfall:.7g}")
    terminal.show(table("objective", dialogue.objectives, columns))
