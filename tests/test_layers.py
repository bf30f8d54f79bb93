"""A folder uses only those before it, and no files import each other in a circle.

The sources are read as text, so that `cimport` and an import inside a function count. Stubs and
imports under `TYPE_CHECKING` count for the order. They never run, so they close no circle.
"""

import re
from graphlib import CycleError, TopologicalSorter
from pathlib import Path

import pytest
from helpers import ROOT

PACKAGE = ROOT / "adaptive"
LAYERS = [
    "core", "sparse", "lu", "cholesky", "presolve", "engine", "interior", "certify",
    "exact", "lp", "analysis",
    "integer._lines", "integer._domain", "integer.objective", "integer.store", "integer.handlers",
    "integer.problem", "integer.candidates", "integer.worker", "integer.presolve", "integer.cuts",
    "integer.tree", "integer.process", "integer.heuristics", "integer.search",
    "integer.float_search", "integer.proof", "integer",
    "multi", "textbook",
    "io.text", "io.mps", "io.lp", "io.solutions", "io",
    "_drivers", "_dispatch", "solver", "ranking", "nonlinear",
    "interfaces", "pulp", "cvxpy", "pyomo", "bench",
    "cli.terminal", "cli.signals", "cli.files", "cli.render", "cli.batch", "cli.commands", "cli",
    "__init__", "__main__",
]  # fmt: skip
# These may not use a solver, although some come before them.
NARROWER = {"io": ("core", "sparse", "io"), "certify": ("core", "sparse", "certify")}
IMPORT = re.compile(r"(?m)^ *(?:from +([\w.]+) +c?import +(\([^)]*\)|.*)|c?import +(.*))")
FOR_TYPES = re.compile(r"(?m)^if TYPE_CHECKING:\n(?: .*\n|\n)*")
READS_MESSAGE = re.compile(r"""\.message\b|(getattr|attrgetter)\(.*["']message["']""")
# These hand a message on to the user. All other folders are the solver's.
REPORTERS = ("io", "interfaces", "cli")
SOURCES = {
    path.relative_to(PACKAGE): path.read_text("utf-8")
    for path in PACKAGE.rglob("*")
    if path.suffix in (".py", ".pyi", ".pyx", ".pxd")
}


def module_of(path):
    return ".".join(Path(path).with_suffix("").parts)


def layer_of(module):
    """Return the longest layer that a dotted name begins with; the package's own names have one."""
    within = [layer for layer in LAYERS if f"{module}.".startswith(f"{layer}.")]
    return max(within, key=len, default=None)


def imports(text):
    for source, names, plain in IMPORT.findall(text):
        assert not source.startswith("."), "imports are absolute"
        for name in re.findall(r"([\w.]+)(?: +as +\w+)?", (names or plain).partition("#")[0]):
            first, _, rest = (f"{source}.{name}" if source else name).partition(".")
            if first == "adaptive" and rest != "__version__":  # which loads nothing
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


def circle(sources):
    """Return some modules that import each other, if any do. A .pyx and its .pxd are one module."""
    uses = {module_of(path).removesuffix(".__init__"): set() for path in sources}
    for path, text in sources.items():
        own = module_of(path).removesuffix(".__init__")
        for name in imports(FOR_TYPES.sub("", text)) if Path(path).suffix != ".pyi" else ():
            # An import also runs the packages on its way, except those that hold the importer.
            way = [module for module in prefixes(name) if module in uses]
            uses[own] |= (set(way) - set(prefixes(own)) | set(way[-1:])) - {own}
    try:
        TopologicalSorter(uses).prepare()
    except CycleError as error:
        return sorted(set(error.args[1]))
    return []


def prefixes(name):
    parts = name.split(".")
    return [".".join(parts[: k + 1]) for k in range(len(parts))]


def message_readers(sources):
    solvers = [path for path in sources if Path(path).parts[0] not in REPORTERS]
    return [path for path in solvers if READS_MESSAGE.search(sources[path])]


def test_each_folder_uses_only_those_before_it():
    assert len(SOURCES) > 200
    found = {str(path): faults(module_of(path), text) for path, text in SOURCES.items()}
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
        ("integer.cuts.separation", "from adaptive.integer.tree.root import Root", "integer.tree"),
        ("integer.search", "from adaptive.integer.driver import solve_integer", "integer"),
    ],
)
def test_an_import_the_wrong_way_is_found(module, line, fault):
    assert faults(module, line) == [fault]


def test_no_files_import_each_other_in_a_circle():
    assert circle(SOURCES) == []


@pytest.mark.parametrize(
    ("path", "text", "found"),
    [
        ("x/c.py", "from adaptive.x.a import f", ["x.a", "x.b", "x.c"]),
        ("x/c.py", "def f():\n    from adaptive.x import b", ["x.b", "x.c"]),
        ("x/c.pxd", "from adaptive.x.b cimport f", ["x.b", "x.c"]),
        ("x/c.py", "import adaptive.y.d", ["x", "x.a", "x.b", "x.c", "y"]),
        ("x/c.py", "from adaptive.x import f", ["x", "x.a", "x.b", "x.c"]),
        ("x/c.py", "if TYPE_CHECKING:\n    import os\nimport adaptive.x.b", ["x.b", "x.c"]),
        ("x/c.py", "if TYPE_CHECKING:\n    import os\n\n    import adaptive.x.b\n", []),
        ("x/c.pyi", "import adaptive.x.b", []),
    ],
)
def test_a_circle_is_found(path, text, found):
    sources = {
        "x/__init__.py": "import adaptive.x.a",
        "x/a.py": "import adaptive.x.b",
        "x/b.pyx": "cimport adaptive.x.c",
        "y/__init__.py": "import adaptive.x",
        "y/d.py": "",
    }
    assert circle(sources | {path: text}) == found


def test_no_solver_reads_a_message():
    assert message_readers(SOURCES) == []


@pytest.mark.parametrize("line", ['result.message.endswith("x")', 'getattr(result, "message")'])
def test_a_reader_of_messages_is_found(line):
    assert message_readers({"lp/driver.py": line, "io/log.py": line}) == ["lp/driver.py"]


def test_few_public_modules_lie_loose():
    assert len([path for path in PACKAGE.glob("*.py") if not path.name.startswith("_")]) <= 5


def test_each_folder_says_what_it_does():
    for folder in {path.parent for path in PACKAGE.rglob("*.py*") if path.suffix != ".pyc"}:
        assert Path(folder, "__init__.py").read_text().startswith('"""'), folder
