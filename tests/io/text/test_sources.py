"""Paths, open files, compression and encodings, whole and damaged."""

import bz2
import gzip
import io
import lzma
import random
import subprocess
import sys
import warnings
from pathlib import Path

import fuzz
import pytest

import adaptive
from adaptive.core.decimals import exact_numbers
from adaptive.io import read_bytes
from adaptive.io.text import source

FORMATS = Path(__file__).parents[1] / "formats"
MPS = (FORMATS / "mps-fixed-names-with-spaces.mps").read_text().replace("MIX 1", "MÉL 1")
LP = (FORMATS / "written-by-glpk.lp").read_text().replace("band", "bänd")
PACKERS = [gzip.compress, bz2.compress, lzma.compress]
SAVED_AS = {
    "utf-8 with a mark": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "utf-16-be without a mark": lambda text: text.encode("utf-16-be"),
    "utf-32": lambda text: text.encode("utf-32"),
    "crlf": lambda text: text.replace("\n", "\r\n").encode(),
    "cr": lambda text: text.replace("\n", "\r").encode(),
    "ctrl-z": lambda text: text.encode() + b"\x1a",
    "no last newline": lambda text: text.rstrip().encode(),
    "non-breaking spaces": lambda text: text.replace(" ", "\xa0").encode(),
    "minus signs": lambda text: text.replace("-", "\u2212").encode(),
    "dashes": lambda text: text.replace("-", "\u2013").encode(),
    **{pack.__module__: lambda text, pack=pack: pack(text.encode()) for pack in PACKERS},
}


def contents(given):
    model = adaptive.read(io.BytesIO(given) if isinstance(given, bytes) else given)
    return exact_numbers(model), model.name, model.row_names, model.column_names


@pytest.mark.parametrize("text", [MPS, LP], ids=["mps", "lp"])
@pytest.mark.parametrize("form", SAVED_AS)
def test_saved_form_does_not_change_the_model(text, form):
    assert contents(SAVED_AS[form](text)) == contents(text.encode())


def test_code_page_is_read_with_a_warning():
    with pytest.warns(adaptive.ReadWarning, match="<file>:8: .*Windows-1252"):
        assert contents(LP.encode("cp1252")) == contents(LP.encode())


def test_stray_byte_leaves_the_other_names_alone():
    with pytest.warns(adaptive.ReadWarning, match="<file>:1: .*Windows-1252"):
        assert contents(b"\\ \xe9\n" + LP.encode()) == contents(LP.encode())


def test_every_kind_of_source(tmp_path, monkeypatch):
    path = tmp_path / "model.txt"
    path.write_bytes(gzip.compress(LP.encode()))
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(path.read_bytes())))
    for given in (path, str(path), "-", io.StringIO(LP)):
        assert contents(given) == contents(LP.encode())
    assert read_bytes(path) == LP.encode()
    with pytest.raises(adaptive.ReadError, match="<stdin>: the file is empty"):
        adaptive.read("-")


def test_unreadable_sources(tmp_path):
    closed = io.BytesIO()
    closed.close()
    for given, cause in [
        (tmp_path / "a\x1b.mps", r"a\\x1b.mps: no such file"),
        (tmp_path, "directory"),
        ("a\0b", "cannot be read"),
        (closed, "cannot be read"),
        (io.TextIOWrapper(io.BytesIO(b"\xff"), "utf-8"), "binary mode"),
    ]:
        with pytest.raises(adaptive.ReadError, match=cause):
            adaptive.read(given)


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b" \n", "empty"),
        (b"* nothing\n", "only comments"),
        (b"\x7fELF\0\0\1", "binary"),
        (b"PK\x03\x04", "zip"),
        (b"a,b\x1b[2J\n", r"not a model.*'a,b\\x1b\[2J'"),
        (b"\x1b[32mMinimize\x1b[0m\n", "escape codes"),
        (LP.encode("utf-16")[:-1], "UTF-16"),
        *[(pack(LP.encode())[:-9], "truncated") for pack in PACKERS],
        *[(pack(LP.encode())[:10] + b"\xff" * 2000, "damaged") for pack in PACKERS],
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_content_that_is_no_model(data, cause):
    with pytest.raises(adaptive.ReadError, match=cause):
        contents(data)


def test_a_file_past_the_size_limit_is_refused_unread(tmp_path, monkeypatch):
    monkeypatch.delattr(source, "_drain")
    with (tmp_path / "m").open("wb") as file:
        file.truncate(2**31)
    with pytest.raises(adaptive.ReadError, match="too large"):
        adaptive.read(tmp_path / "m")


def test_size_limit_holds_after_decompression(monkeypatch):
    monkeypatch.setattr(source, "MAX_BYTES", 1000)
    with pytest.raises(adaptive.ReadError, match="too large"):
        contents(gzip.compress(b" " * 1001))


@pytest.mark.parametrize("text", [MPS, LP], ids=["mps", "lp"])
def test_every_truncation_is_refused(text):
    data = text.rstrip().encode()
    for size in range(len(data)):
        with pytest.raises(adaptive.ReadError):
            contents(data[:size])


def mangled(data, rng):
    pieces = [b"", b" ", b"\n", b"\xff", b"\xc3\xa9", b"\x1b", *b"$ * - + : [ ( <= = . 0".split()]
    pieces += b"1e30 -inf 1e999 1e-320 nan .12345678901234567 free".split() + data.split()
    for _ in range(rng.randint(1, 3)):
        at = rng.randrange(len(data) + 1)
        if rng.random() < 0.3:
            lines = data.split(b"\n")
            lines.insert(rng.randrange(len(lines)), rng.choice(lines))
            data = b"\n".join(lines)
        else:
            data = data[:at] + rng.choice(pieces) + data[at + rng.choice([0, 1, 1, 4]) :]
    return data


def check_mangled(data):
    """Return whether the data was read, to a sound model; otherwise check the message."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", adaptive.ReadWarning)
            model = adaptive.read(io.BytesIO(data))
    except adaptive.ReadError as error:
        message = str(error)
    else:
        assert model.matrix.value.all(), data
        assert model.A.tocoo().tocsc().nnz == model.matrix.nonzeros, data
        exact = exact_numbers(model)
        assert [float(q) for q in exact.A + exact.c] == [*model.matrix.value, *model.c], data
        return True
    assert all(map(str.isprintable, message.split("\n", 1))), data
    return False


def test_mangled_files_give_a_model_or_a_read_error():
    rng = random.Random(1)
    samples = [path.read_bytes() for path in sorted(FORMATS.glob("*-*"))]
    outcomes = {check_mangled(mangled(rng.choice(samples), rng)) for _ in range(3000)}
    assert outcomes == {True, False}


def test_mangled_files_of_every_kind_are_refused_or_written_back_whole():
    rng, samples = random.Random(2), fuzz.seeds()
    outcomes = [fuzz.check(mangled(rng.choice(samples), rng)) for _ in range(1500)]
    assert min(map(outcomes.count, (True, False))) > 100


def test_reading_imports_only_what_it_needs():
    code = (
        "import sys, adaptive; adaptive.read(sys.argv[1]);"
        "print(*{'scipy', 'rich', 'gzip', 'fractions', 'adaptive.io.lp'} & set(sys.modules))"
    )
    command = [sys.executable, "-c", code, str(FORMATS / "mps-tabs.mps")]
    assert subprocess.run(command, capture_output=True, text=True, check=True).stdout == "\n"
