"""`adaptive convert`: write a model in another format."""

import os
from importlib import import_module

import click

from adaptive.cli import flags, terminal

_FORMATS = ("lp", "mps")
_COMPRESSORS = {".gz": "gzip", ".bz2": "bz2", ".xz": "lzma"}


@click.command("convert")
@click.argument("source", metavar="IN", type=click.Path(readable=False))
@click.argument("target", metavar="OUT", type=click.Path(readable=False))
@click.option(
    "--format",
    "file_format",
    type=click.Choice(_FORMATS),
    help="By default the ending of OUT, or lp on standard output.",
)
@flags.as_json
def command(source: str, target: str, file_format: str | None, as_json: bool) -> int:
    """Write IN as LP or MPS, with every digit.

    OUT may end in .gz, .bz2 or .xz. Either may be - for standard input or output.
    """
    from adaptive.cli.files import check_target, save, suffix
    from adaptive.io import read
    from adaptive.io.writer import model_text

    compressor = _COMPRESSORS.get(suffix(target))
    ending = suffix(os.path.splitext(target)[0] if compressor else target)[1:]
    if ending in _FORMATS and file_format not in (None, ending):
        raise click.UsageError(f"--format {file_format} contradicts the ending of {target}")
    if target != "-":
        if not file_format and ending not in _FORMATS:
            raise click.UsageError("OUT must end in .lp or .mps, or else --format must say which")
        if os.path.realpath(source) == os.path.realpath(target):
            raise click.UsageError("OUT would overwrite IN, whose comments would be lost")
        check_target("OUT", target, [suffix(target)])
    file_format = file_format or ending or "lp"
    with terminal.plain_warnings():
        text, remarks = model_text(read(source), file_format)
    for remark in remarks:
        terminal.warn(remark)
    content = import_module(compressor).compress(text.encode()) if compressor else text.encode()
    if target != "-" and not save(target, content):
        return terminal.EXIT_CODES["error"]
    if as_json:
        where = {"file": None, "text": text} if target == "-" else {"file": target, "text": None}
        terminal.show_json({"model": source, "format": file_format, "remarks": remarks, **where})
    elif target == "-":
        terminal.show_file(text)
    return 0
