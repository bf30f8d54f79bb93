"""From a file's bytes to the one form that the scanners read: UTF-8, LF line ends, no NUL."""

import codecs
import re

from adaptive.io.text.messages import Fault, Notes
from adaptive.io.text.source import MAX_BYTES, TOO_LARGE

# UTF-32 comes first, because its little-endian mark begins with that of UTF-16.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_DOS_END_OF_FILE = b"\x1a"

# What word processors and web pages put in place of plain characters.
_TYPOGRAPHY = (
    ("[\u200b\u2060\ufeff]", ""),
    ("[\xa0\u2000-\u200a\u202f\u205f\u3000]", " "),
    ("[\x85\u2028\u2029]", "\n"),
    ("\u2212", "-"),
    # A dash that follows a letter may be part of a name.
    ("[\u2010-\u2014](?<![^\\s:<=>].)", "-"),
)


def normalise(data: bytes, notes: Notes) -> bytes:
    """Return the text of a file. Plain ASCII is not copied."""
    text = _from_wide(data)
    if b"\0" in text:
        raise Fault(None, "this is a binary file, not text")
    text = text.removeprefix(codecs.BOM_UTF8).rstrip(_DOS_END_OF_FILE)
    if b"\r" in text:
        text = text.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    if not text.isascii():
        text = _from_non_ascii(text, notes)
    if len(text) > MAX_BYTES:
        raise Fault(None, TOO_LARGE)
    return text


def _from_wide(data: bytes) -> bytes:
    encoding = _wide_encoding(data)
    if encoding is None:
        return data
    try:
        return data.decode(encoding).encode()
    except UnicodeDecodeError as error:
        cause = f"the {encoding.upper()} text is damaged or truncated: {error.reason}"
        raise Fault(None, cause) from None


def _wide_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS.items():
        if data.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows in the zero bytes of the ASCII that any model begins with.
    if re.match(rb"(?:[\t-~]\0){2}", data):
        return "utf-16-le"
    if re.match(rb"(?:\0[\t-~]){2}", data):
        return "utf-16-be"
    return None


def _from_non_ascii(data: bytes, notes: Notes) -> bytes:
    try:
        return _plain(data.decode())
    except UnicodeDecodeError as error:
        at = len(_plain(data[: error.start].decode()))
    notes.add(at, "bytes that are not UTF-8 are read as Windows-1252, so names may look wrong")
    # The five bytes that Windows-1252 leaves unused stay distinct, and so do names with them.
    strays = {0xDC00 + k: bytes([k]).decode("cp1252", "ignore") or chr(k) for k in range(128, 256)}
    return _plain(data.decode(errors="surrogateescape").translate(strays))


def _plain(text: str) -> bytes:
    for pattern, replacement in _TYPOGRAPHY:
        text = re.sub(pattern, replacement, text)
    return text.encode()
