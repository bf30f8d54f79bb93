"""Fuzz the readers, guided by coverage: `fuzz.py CORPUS [libFuzzer's flags]`. It needs atheris.

A file must give a `ReadError` that is safe to print, or a model that both writers keep whole.
"""

import io
import sys
import warnings
from contextlib import suppress
from pathlib import Path

ROOT = Path(__file__).parents[1]
VLP = b"p vlp min 1 2 2 2 2\na 1 1 1\na 1 2 1\no 1 1 1\no 2 2 1\ni 1 l 1\nj 1 d 0 5\nj 2 l 0\ne\n"
PLANS = [
    b"# objective: 1\nx1 1.5\nx2 1/3 # a third\n",
    b'Plan\nname;value\nx1;"1,5"\n\nx2;1.000,5\n',
    b"van,load,price\nAlder,6,9\nBirch,7.5,6\n",
    b"NAME\n XU x1 r1\n UL x2\nENDATA\n",
    b'{"status": "optimal", "objective": 1, "x": {"x1": 1}, "exact": {"x": {"x1": "1/1"}}}',
]
LARGEST_MODEL = 10_000  # a short VLP file may declare many more rows, which is slow but right


def seeds():
    files = [*ROOT.glob("tests/io/formats/*-*"), *ROOT.glob("instances/*.*p*")]
    files += ROOT.glob("tests/io/lp/cases/*/*.lp")
    return [*(path.read_bytes() for path in sorted(files)), VLP, *PLANS]


def check(data):
    """Return whether the data is a model."""
    from adaptive import Model, read
    from adaptive.io.decision_table import read_table
    from adaptive.io.solutions.basis import read_basis
    from adaptive.io.solutions.reader import Contradiction, read_solution

    plain = Model([1, 1], [[1, 1]])
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        warnings.simplefilter("ignore", UserWarning)
        attempt(read_basis, data, plain)
        attempt(read_table, data)
        with suppress(Contradiction):
            attempt(read_solution, data, plain)
        model = attempt(read, data)
        if model is not None and sum(model.shape) < LARGEST_MODEL:
            check_writers(model)
    return model is not None


def attempt(reader, data, *arguments):
    from adaptive import ReadError

    try:
        return reader(io.BytesIO(data), *arguments)
    except ReadError as error:
        lines = str(error).split("\n")
    assert len(lines) <= 2, data
    assert all(line.isprintable() for line in lines), data
    return None


def check_writers(model):
    from adaptive import ModelError, read
    from adaptive.io.writer import model_text

    for file_format in ("lp", "mps"):
        try:
            text, remarks = model_text(model, file_format)
        except ModelError:  # the format cannot say it
            continue
        back = read(io.StringIO(text))
        if not any("rounded" in remark for remark in remarks):
            assert meaning(back) == meaning(model), text


def meaning(model):
    from adaptive.core.decimals import exact_numbers, exact_objectives

    numbers = vars(exact_numbers(model))
    places = zip(model.matrix.index.tolist(), model.matrix.entry_columns().tolist(), strict=True)
    entries = dict(zip(places, numbers["A"], strict=True))
    senses = [objective.sense for objective in model.objectives]
    return numbers | {"A": entries}, exact_objectives(model), senses, model.integer.tolist()


def main():
    import atheris

    corpus = Path(sys.argv[1])
    corpus.mkdir(parents=True, exist_ok=True)
    # The readers are imported as the seeds need them, so all of them are instrumented.
    with atheris.instrument_imports(include=["adaptive"]):
        for k, data in enumerate(seeds()):
            (corpus / f"seed-{k}").write_bytes(data)
            check(data)
    atheris.Setup(sys.argv, check)
    atheris.Fuzz()


if __name__ == "__main__":
    main()
