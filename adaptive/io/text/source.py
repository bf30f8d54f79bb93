"""From a path, standard input or an open file to its decompressed bytes."""

import io
import os
import sys
from typing import IO, Any, NamedTuple

from adaptive.core.errors import ReadError
from adaptive.core.text import printable
from adaptive.io.text.messages import Fault


class Upload(NamedTuple):
    """A file's bytes, or why they could not be had, for a process that may not see the file."""

    name: str
    content: bytes | Fault

    @classmethod
    def of(cls, file: str) -> "Upload":
        try:
            return cls(file, _load(file))
        except Fault as fault:
            return cls(file, fault)


Source = str | os.PathLike[str] | IO[bytes] | IO[str] | Upload

# The kernels hold offsets and counts in 32 bits.
MAX_BYTES = 2**31 - 1
TOO_LARGE = "the file is too large: the limit is 2 GiB, after decompression"

_CHUNK = 1 << 20
_COMPRESSIONS = {b"\x1f\x8b": "gzip", b"BZh": "bzip2", b"\xfd7zXZ\x00": "xz"}
_OTHER_ARCHIVES = {b"PK\x03\x04": "zip", b"\x28\xb5\x2f\xfd": "zstd", b"7z\xbc\xaf": "7z"}
_OFFICE_PARTS = {
    (b"xl/workbook", b"opendocument.spreadsheet"): "a spreadsheet",
    (b"word/document", b"opendocument.text"): "a document",
    (b"[Content_Types].xml", b"Index/Document.iwa"): "a spreadsheet or a document",
}
_OFFICE_FILES = {b"\xd0\xcf\x11\xe0": "a spreadsheet or a document", b"%PDF-": "a PDF document"}


def source_name(source: Source) -> str:
    """Return what messages call the source."""
    if isinstance(source, Upload):
        source = source.name
    if source == "-":
        return "<stdin>"
    name = source if isinstance(source, str | os.PathLike) else getattr(source, "name", None)
    return printable(os.fsdecode(name)) if isinstance(name, str | os.PathLike) else "<file>"


def read_bytes(source: Source) -> bytes:
    """Return the content of a source, decompressed if it is gzip, bzip2 or xz."""
    try:
        return _decompress(_load(source))
    except Fault as fault:
        raise ReadError(source_name(source), None, fault.cause) from None


def is_basis_file(source: object) -> bool:
    """Tell a support in a file from one given by names."""
    endings = (".bas", ".bas.gz", ".bas.bz2", ".bas.xz")
    return isinstance(source, os.PathLike | Upload) or (
        isinstance(source, str) and source.lower().endswith(endings)
    )


def _load(source: Source) -> bytes:
    if isinstance(source, Upload):
        if isinstance(source.content, Fault):
            raise source.content
        return source.content
    try:
        if source == "-":
            return _drain(_standard_input())
        if isinstance(source, str | os.PathLike):
            with open(source, "rb") as file:
                if os.fstat(file.fileno()).st_size > MAX_BYTES:
                    raise Fault(None, TOO_LARGE)
                return _drain(file)
        if not hasattr(source, "read"):
            raise TypeError(f"expected a path or an open file, not {type(source).__name__}")
        return _drain(source)
    except FileNotFoundError:
        raise Fault(None, "no such file") from None
    except IsADirectoryError:
        raise Fault(None, "this is a directory, not a file") from None
    except UnicodeError as error:
        raise Fault(None, f"cannot be decoded ({error}); open it in binary mode") from None
    except Exception as error:
        # An open file may be a decompressor, and each of those has exceptions of its own.
        if isinstance(error, Fault | TypeError | MemoryError):
            raise
        reason = getattr(error, "strerror", None) or error
        raise Fault(None, f"cannot be read: {reason}") from None


def _standard_input() -> IO[Any]:
    if sys.stdin is None:
        raise Fault(None, "standard input is closed")
    return getattr(sys.stdin, "buffer", sys.stdin)


def _drain(file: IO[Any] | io.BufferedIOBase) -> bytes:
    """Read in chunks, so that an endless source meets the limit before it fills the memory."""
    content = io.BytesIO()
    while chunk := file.read(_CHUNK):
        content.write(chunk.encode(errors="surrogateescape") if isinstance(chunk, str) else chunk)
        if content.tell() > MAX_BYTES:
            raise Fault(None, TOO_LARGE)
    return content.getvalue()


def _decompress(data: bytes) -> bytes:
    if kind := _office_kind(data):
        raise Fault(None, f"this is {kind}: save a model as LP or MPS text, and a plan as CSV")
    for magic, kind in _OTHER_ARCHIVES.items():
        if data.startswith(magic):
            raise Fault(None, f"this is a {kind} archive: unpack it, or use gzip, bzip2 or xz")
    for magic, kind in _COMPRESSIONS.items():
        if data.startswith(magic):
            return _unpack(data, kind)
    return data


def _office_kind(data: bytes) -> str | None:
    """Today's office files are zip archives, which name their parts in plain."""
    if data.startswith(b"PK\x03\x04"):
        for marks, kind in _OFFICE_PARTS.items():
            if any(mark in data for mark in marks):
                return kind
    return next((kind for magic, kind in _OFFICE_FILES.items() if data.startswith(magic)), None)


def _unpack(data: bytes, kind: str) -> bytes:
    try:
        file, damage = _decompressor(io.BytesIO(data), kind)
    except ImportError:
        raise Fault(None, f"this Python was built without support for {kind}") from None
    try:
        with file:
            return _drain(file)
    except EOFError:
        raise Fault(None, f"the {kind} data ends early: the file is truncated") from None
    except (OSError, damage) as error:
        raise Fault(None, f"the {kind} data is damaged: {error}") from None


def _decompressor(packed: io.BytesIO, kind: str) -> tuple[io.BufferedIOBase, type[Exception]]:
    """Return the unpacked stream, and what it raises on damaged data."""
    if kind == "gzip":
        import gzip
        import zlib

        return gzip.GzipFile(fileobj=packed), zlib.error
    if kind == "bzip2":
        import bz2

        return bz2.BZ2File(packed), OSError
    import lzma

    return lzma.LZMAFile(packed), lzma.LZMAError
