"""`adaptive check`: verify a solution file against its model."""

import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

import click

from adaptive.cli import terminal
from adaptive.cli.commands import flags
from adaptive.core.text import counted, number

if TYPE_CHECKING:
    from adaptive.core.certificate import Certificate

_MOST_SHOWN = 10
_MAY_BE_ROUNDING = 1e-3


@click.command("check")
@click.argument("model", type=click.Path(readable=False))
@click.argument("solution", type=click.Path(readable=False))
@click.option(
    "--tolerance",
    type=flags.Amount(),
    default=1e-6,
    show_default=True,
    help="The largest relative violation that passes.",
)
@flags.sense
@flags.relax
@flags.strict
@flags.as_json
def command(
    model: str,
    solution: str,
    tolerance: float,
    relax: bool,
    strict: bool,
    as_json: bool,
    **senses: bool,
) -> int:
    """Verify SOLUTION, our .json, a .csv or any solver's .sol, in rational arithmetic.

    The exit code is 0 if its claims hold, 1 if not, and 2 if a file cannot be read.
    """
    if math.isinf(tolerance):
        raise click.UsageError("--tolerance must be finite")
    if model == solution == "-":
        raise click.UsageError("standard input can be read only once")
    with terminal.plain_warnings(strict) as warned:
        record = _checked(model, solution, tolerance, relax, flags.chosen_sense(**senses))
    if as_json:
        terminal.show_json({"model": model, "solution": solution, **record, "warnings": warned})
    else:
        terminal.show(_text(record))
    return 0 if record["status"] == "valid" else terminal.CHECK_FAILED


def _checked(
    model_file: str, solution: str, tolerance: float, relax: bool, sense: str | None
) -> dict[str, Any]:
    from fractions import Fraction

    from flint import fmpq

    from adaptive.certify.audit import Audit, audit, nearest_float
    from adaptive.core.parsed_solution import ParsedSolution
    from adaptive.io import read
    from adaptive.io.solutions.reader import Contradiction, read_solution

    model, allowed = read(model_file), fmpq(*Fraction(repr(tolerance)).as_integer_ratio())
    try:
        claims = read_solution(solution, model)
        with _counting(claims.certificate) as tick:
            stated = model.replace(sense=sense or claims.sense or model.sense)
            found = audit(stated, claims, allowed, relax, tick)
    except Contradiction as contradiction:
        claims, found = ParsedSolution(), Audit(faults=[str(contradiction)])
    if claims.sense not in (None, model.sense) and sense is None:
        found.notes.append(f"the record overrides the model's sense with {claims.sense}")
    if claims.left_out:
        found.notes.append(f"{counted(claims.left_out, 'column')} left out, taken as zero")
    worst = sorted(found.findings, key=lambda finding: finding.error, reverse=True)
    broken = sum(finding.error > allowed for finding in worst)
    if broken and claims.status is None and nearest_float(worst[0].error) < _MAY_BE_ROUNDING:
        found.notes.append("a file that rounds its values may need a larger --tolerance")
    objective, bound = found.objective, found.bound
    gap = None if objective is None or bound is None else abs(objective - bound)
    figures = {"objective": objective, "bound": bound, "gap": gap}
    return {
        "status": "invalid" if broken or found.faults else "valid",
        "claim": claims.status or "plan",
        "tolerance": tolerance,
        **{key: None if value is None else nearest_float(value) for key, value in figures.items()},
        "broken": broken,
        "violations": [
            {"kind": kind, "name": name, "error": nearest_float(error)}
            for kind, name, error in worst[:_MOST_SHOWN]
        ],
        "faults": found.faults,
        "notes": found.notes,
    }


@contextmanager
def _counting(certificate: "Certificate | None") -> Iterator[Callable[[], None]]:
    """Show progress on a terminal, and give the function that counts a certificate's steps."""
    total = sum(map(len, (*certificate.cuts, certificate.tree))) if certificate else 0
    done = 0

    def tick() -> None:
        nonlocal done
        done += 1

    def describe(seconds: float) -> str:
        return f"checking for {seconds:.0f} s" + f", at step {done:,} of {total:,}" * bool(total)

    with terminal.LiveLine().ticking(describe):
        yield tick


def _text(record: dict[str, Any]) -> str:
    from adaptive.core.text import printable

    facts = {"Result": record["status"], "Claim": record["claim"]}
    for key, digits in (("objective", 12), ("bound", 12), ("gap", 3)):
        if record[key] is not None:
            facts[key.capitalize()] = number(record[key], digits)
    lines = [f"{label + ':':12}{fact}" for label, fact in facts.items()]
    lines += [f"{'Fault:':12}{printable(fault)}" for fault in record["faults"]]
    lines += [f"{'Note:':12}{note}" for note in record["notes"]]
    if shown := record["violations"][: record["broken"] or 3]:
        beyond = f"{record['broken']:,} beyond the tolerance of {record['tolerance']:g}"
        lines += ["", f"Worst relative violations ({beyond}):"]
        for violation in shown:
            name = printable(violation["name"] or "")
            lines.append(f"  {violation['error']:8.1e}  {violation['kind']} {name}".rstrip())
    return "\n".join(lines)
