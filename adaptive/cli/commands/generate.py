"""`adaptive generate`: write a model of a family."""

import click

from adaptive.bench.families import FAMILIES, Family
from adaptive.bench.integer_families import INTEGER_FAMILIES, IntegerFamily
from adaptive.cli import terminal
from adaptive.cli.commands import flags

_FORMATS = ("lp", "mps")
_ALL: dict[str, Family | IntegerFamily] = {**FAMILIES, **INTEGER_FAMILIES}


@click.command(
    "generate",
    epilog="\b\n" + "\n".join(f"{name:16}{family.summary}" for name, family in _ALL.items()),
)
@click.argument("family", metavar="FAMILY", type=click.Choice(list(_ALL)))
@click.option("--n", type=click.IntRange(min=1), required=True, metavar="N", help="The size.")
@click.option(
    "--seed", type=click.IntRange(min=0), help="For the families with integers. [default: 0]"
)
@click.option(
    "--format",
    "file_format",
    type=click.Choice(_FORMATS),
    help="By default the ending of FILE, or lp on standard output.",
)
@click.option(
    "-o", "--output", type=click.Path(), metavar="FILE", help="Write FILE.lp or FILE.mps."
)
@flags.as_json
def command(
    family: str,
    n: int,
    seed: int | None,
    file_format: str | None,
    output: str | None,
    as_json: bool,
) -> int:
    """Write a model of a family, with every digit."""
    if n > _ALL[family].largest:
        raise click.UsageError(f"--n goes up to {_ALL[family].largest} for {family}")
    if seed is not None and family not in INTEGER_FAMILIES:
        raise click.UsageError(f"{family} has nothing random in it, so it takes no --seed")

    from adaptive.cli.files import check_target, save, suffix
    from adaptive.core.decimals import fraction_text
    from adaptive.io.writer import model_text

    if output is not None:
        check_target("-o", output, [f".{name}" for name in _FORMATS if file_format in (name, None)])
        file_format = suffix(output)[1:]
    if family in INTEGER_FAMILIES:
        model, optimum = INTEGER_FAMILIES[family].build(n, seed or 0), None
    else:
        member = FAMILIES[family].build(n)
        model, optimum = member.model, fraction_text(member.objective)
    # Each step in n costs the Hilbert-type model about 1.5 digits of x.
    text, remarks = model_text(model, file_format or "lp", digits=20 + 2 * n)
    for remark in remarks:
        terminal.warn(remark)
    if output is not None and not save(output, text.encode()):
        return terminal.EXIT_CODES["error"]
    if as_json:
        record = {"family": family, "n": n, "optimum": optimum}
        terminal.show_json(record | {"file": output, "text": None if output else text})
    elif output is None:
        terminal.show(text, end="")
    return 0
