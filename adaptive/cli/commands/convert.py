"""`adaptive convert`: write a model in another format."""

import os
import re
from importlib import import_module

import click

from adaptive.cli import terminal
from adaptive.cli.commands import flags

_FORMATS = ("lp", "mps")
_COMPRESSORS = {".gz": "gzip", ".bz2": "bz2", ".xz": "lzma"}
# In any of the formats. A name that looks like a comment merely errs on the safe side.
_COMMENT = rb"(?m)(?:^\*|^c\s|\\|/[*/]|\s\$|(?<!\S)#|^NAME +\S+ +\S).*"


@click.command("convert")
@click.argument("source", metavar="IN", type=click.Path(readable=False))
@click.argument("target", metavar="OUT", type=click.Path(readable=False))
@click.option(
    "--format",
    "file_format",
    type=click.Choice(_FORMATS),
    help="By default the ending of OUT, or lp on standard output.",
)
@click.option(
    "--portable",
    "is_portable",
    is_flag=True,
    help="Write a maximum as a minimum and a constant as a fixed column, for any solver to read.",
)
@flags.strict
@flags.as_json
def command(
    source: str,
    target: str,
    file_format: str | None,
    is_portable: bool,
    strict: bool,
    as_json: bool,
) -> int:
    """Write IN as LP or MPS, with every digit.

    OUT may end in .gz, .bz2 or .xz. Either may be - for standard input or output.
    """
    from adaptive.cli.files import check_target, save, suffix
    from adaptive.io import read
    from adaptive.io.portability import caveats, portable
    from adaptive.io.writer import model_text

    compressor = _COMPRESSORS.get(suffix(target))
    ending = suffix(os.path.splitext(target)[0] if compressor else target)[1:]
    if ending in _FORMATS and file_format not in (None, ending):
        raise click.UsageError(f"--format {file_format} contradicts the ending of {target}")
    if target != "-":
        if not file_format and ending not in _FORMATS:
            raise click.UsageError("OUT must end in .lp or .mps, or else --format must say which")
        check_target("OUT", target, [suffix(target)])
    file_format = file_format or ending or "lp"
    with terminal.plain_warnings(strict) as warned:
        model = read(source)
    model, changes = portable(model) if is_portable else (model, [])
    text, remarks = model_text(model, file_format)
    is_lossy, remarks = bool(warned or changes or remarks), [*changes, *remarks]
    remarks += caveats(model, file_format)
    for message in remarks:
        terminal.warn(message)
    if "-" not in (source, target) and os.path.realpath(source) == os.path.realpath(target):
        _check_overwriting(source, text, is_lossy)
    content = import_module(compressor).compress(text.encode()) if compressor else text.encode()
    if target != "-" and not save(target, content):
        return terminal.EXIT_CODES["error"]
    if as_json:
        where = {"file": None, "text": text} if target == "-" else {"file": target, "text": None}
        said = {"remarks": remarks, "warnings": warned}
        terminal.show_json({"model": source, "format": file_format, **said, **where})
    elif target == "-":
        terminal.show_file(text)
    return 0


def _check_overwriting(source: str, text: str, warned: bool) -> None:
    """A file may replace itself only if it says all that it said before."""
    from adaptive.io.text.parsing import parse_source

    if warned:
        raise click.UsageError("OUT would overwrite IN, and lose what the warnings above are about")
    comments = parse_source(source, lambda old, _: set(re.findall(_COMMENT, old)))
    if comments - set(re.findall(_COMMENT, text.encode())):
        raise click.UsageError("OUT would overwrite IN, whose comments would be lost")
