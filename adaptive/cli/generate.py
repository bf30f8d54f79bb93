"""`adaptive generate`: write a model of a family."""

import click

from adaptive.bench.families import FAMILIES
from adaptive.cli import flags, terminal

_FORMATS = ("lp", "mps")


@click.command(
    "generate",
    epilog="\b\n" + "\n".join(f"{name:12}{family.summary}" for name, family in FAMILIES.items()),
)
@click.argument("family", metavar="FAMILY", type=click.Choice(list(FAMILIES)))
@click.option("--n", type=click.IntRange(min=1), required=True, metavar="N", help="The size.")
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
def command(family: str, n: int, file_format: str | None, output: str | None, as_json: bool) -> int:
    """Write a model of a family, with every digit."""
    if n > FAMILIES[family].largest:
        raise click.UsageError(f"--n goes up to {FAMILIES[family].largest} for {family}")

    from adaptive.cli.files import check_target, save, suffix
    from adaptive.decimals import fraction_text
    from adaptive.io.writer import model_text

    if output is not None:
        check_target("-o", output, [f".{name}" for name in _FORMATS if file_format in (name, None)])
        file_format = suffix(output)[1:]
    member = FAMILIES[family].build(n)
    # Each step in n costs the Hilbert-type model about 1.5 digits of x.
    text, remarks = model_text(member.model, file_format or "lp", digits=20 + 2 * n)
    for remark in remarks:
        terminal.warn(remark)
    if output is not None and not save(output, text.encode()):
        return terminal.EXIT_CODES["error"]
    if as_json:
        record = {"family": family, "n": n, "optimum": fraction_text(member.objective)}
        terminal.show_json(record | {"file": output, "text": None if output else text})
    elif output is None:
        terminal.show(text, end="")
    return 0
