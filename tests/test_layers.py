"""A folder uses only those before it. The sources are read as text, so that `cimport` counts."""

import re
from pathlib import Path

import pytest
from helpers import ROOT

PACKAGE = ROOT / "adaptive"
LAYERS = [
    "core", "sparse", "lu", "cholesky", "presolve", "engine", "interior", "certify",
    "exact", "lp", "analysis", "integer", "multi", "textbook",
    "io.text", "io.mps", "io.lp", "io.solutions", "io",
    "_drivers", "_dispatch", "solver", "ranking", "nonlinear",
    "interfaces", "pulp", "cvxpy", "pyomo", "bench",
    "cli.terminal", "cli.signals", "cli.files", "cli.render", "cli.batch", "cli.commands", "cli",
    "__init__", "__main__",
]  # fmt: skip
# These may not use a solver, although some come before them.
NARROWER = {"io": ("core", "sparse", "io"), "certify": ("core", "sparse", "certify")}
IMPORT = re.compile(r"(?m)^ *(?:from +([\w.]+) +c?import +(\([^)]*\)|.*)|c?import +(.*))")


def layer_of(module):
    """Return the longest layer that a dotted name begins with; the package's own names have one."""
    within = [layer for layer in LAYERS if f"{module}.".startswith(f"{layer}.")]
    return max(within, key=len, default=None)


def imports(text):
    for source, names, plain in IMPORT.findall(text):
        assert not source.startswith("."), "imports are absolute"
        for name in re.findall(r"([\w.]+)(?: +as +\w+)?", (names or plain).partition("#")[0]):
            first, _, rest = (f"{source}.{name}" if source else name).partition(".")
            if first == "adaptive":
                yield rest


def faults(module, text):
    own = layer_of(module)
    assert own, f"{module} belongs to no layer"
    allowed = NARROWER.get(own.partition(".")[0])
    used = {layer_of(name) or "__init__" for name in imports(text)}
    return sorted(
        layer
        for layer in used
        if LAYERS.index(layer) > LAYERS.index(own)
        or (allowed and layer.partition(".")[0] not in allowed)
    )


def test_each_folder_uses_only_those_before_it():
    sources = [p for p in PACKAGE.rglob("*") if p.suffix in (".py", ".pyi", ".pyx", ".pxd")]
    assert len(sources) > 200
    names = {p: ".".join(p.relative_to(PACKAGE).with_suffix("").parts) for p in sources}
    found = {str(path): faults(name, path.read_text()) for path, name in names.items()}
    assert {path: layers for path, layers in found.items() if layers} == {}


@pytest.mark.parametrize(
    ("module", "line", "fault"),
    [
        ("engine.form", "from adaptive.lp.driver import solve_lp", "lp"),
        ("lu._factor", "from adaptive.engine._state cimport (\n    State,\n)", "engine"),
        ("sparse._types", "cimport adaptive.lu._factor as factor", "lu"),
        ("core.model", "def f():\n    import os, adaptive.io.reader", "io"),
        ("lp.live", "from adaptive import integer", "integer"),
        ("lp.live", "from adaptive import solve", "__init__"),
        ("io.mps.reader", "from adaptive.presolve.schedule import presolve", "presolve"),
        ("io.text.values", "from adaptive.io import read", "io"),
        ("certify.plans", "from adaptive.engine.form import Form", "engine"),
        ("cli.render.log", "from adaptive.cli.batch import job", "cli.batch"),
    ],
)
def test_an_import_the_wrong_way_is_found(module, line, fault):
    assert faults(module, line) == [fault]


def test_few_public_modules_lie_loose():
    assert len([path for path in PACKAGE.glob("*.py") if not path.name.startswith("_")]) <= 5


def test_each_folder_says_what_it_does():
    for folder in {path.parent for path in PACKAGE.rglob("*.py*") if path.suffix != ".pyc"}:
        assert Path(folder, "__init__.py").read_text().startswith('"""'), folder
