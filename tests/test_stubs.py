"""The hand-written stubs agree with the compiled kernels in their names and parameters.

mypy's stubtest cannot see the parameters of `__cinit__`, so those are read from the source.
"""

import ast
import inspect
import re
from importlib import import_module

import pytest
from helpers import ROOT

STUBS = sorted((ROOT / "adaptive").rglob("*.pyi"))


def declared(body):
    """Return the public names that a stub's module or class declares, and its constructor."""
    nodes = {}
    for node in body:
        match node:
            case (
                ast.FunctionDef(name=name)
                | ast.ClassDef(name=name)
                | ast.AnnAssign(target=ast.Name(id=name))
                | ast.Assign(targets=[ast.Name(id=name)])
            ):
                nodes[name] = node
    return {name: node for name, node in nodes.items() if name[0] != "_" or name.endswith("__")}


def stub_parameters(function):
    """Return each parameter's name, and whether it has a default."""
    arguments = function.args
    names = [each.arg for each in arguments.posonlyargs + arguments.args]
    required = len(names) - len(arguments.defaults)
    keywords = zip(arguments.kwonlyargs, arguments.kw_defaults, strict=True)
    return [
        *((name, k >= required) for k, name in enumerate(names)),
        *((each.arg, False) for each in [arguments.vararg] if each),
        *((each.arg, default is not None) for each, default in keywords),
        *((each.arg, False) for each in [arguments.kwarg] if each),
    ]


def compiled_parameters(function):
    found = inspect.signature(function).parameters.values()
    return [(each.name, each.default is not each.empty) for each in found]


def constructor_parameters(source, name):
    body = re.search(rf"(?m)^(?:cdef )?class {name}\b.*\n((?: .*\n|\n)*)", source)[1]
    found = re.search(r"(?s)def __c?init__\((.*?)\)( *-> *None)?:", body)
    text = re.sub(r"\[.*?\]|#.*| (not|or) None", "", found[1]) if found else "self"
    words = [re.findall(r"\w+", re.split("[:=]", each)[0]) for each in text.split(",")]
    return [(w[-1], "=" in each) for w, each in zip(words, text.split(","), strict=True) if w]


def offered(thing):
    """Return what a stub must declare. Classes and constants may be for other kernels alone."""
    members = {name: value for name, value in vars(thing).items() if name[0] != "_"}
    if inspect.isclass(thing):
        return set(members)
    own = {k for k, v in members.items() if getattr(v, "__module__", None) == thing.__name__}
    return {name for name in own if inspect.isroutine(members[name])}


def differences(body, thing, source):
    nodes = declared(body)
    yield from (f"{name} is not in the stub" for name in sorted(offered(thing) - nodes.keys()))
    for name, node in nodes.items():
        if not hasattr(thing, name):
            yield f"{name} is not in the kernel"
        elif isinstance(node, ast.ClassDef):
            yield from (f"{name}.{d}" for d in differences(node.body, getattr(thing, name), source))
        elif isinstance(node, ast.FunctionDef) and not inspect.isdatadescriptor(
            member := getattr(thing, name)
        ):
            real = (
                constructor_parameters(source, thing.__name__)
                if name == "__init__"
                else compiled_parameters(member)
            )
            if stub_parameters(node) != real:
                yield f"{name} takes {', '.join(each + '=' * has for each, has in real)}"


def faults(path, stub):
    module = import_module(".".join(path.relative_to(ROOT).with_suffix("").parts))
    source = path.with_suffix(".pyx").read_text("utf-8")
    return list(differences(ast.parse(stub).body, module, source))


def test_each_stub_agrees_with_its_kernel():
    assert len(STUBS) > 50
    found = {str(path.relative_to(ROOT)): faults(path, path.read_text("utf-8")) for path in STUBS}
    assert {path: each for path, each in found.items() if each} == {}


@pytest.mark.parametrize(
    ("kernel", "old", "new", "fault"),
    [
        ("core/_arrays", "def crosses", "def cross", "cross is not in the kernel"),
        ("core/_arrays", "def crosses", "def cross", "crosses is not in the stub"),
        ("core/_arrays", "allowed: float", "allowed: float = 0", "first_bad takes values, allowed"),
        ("sparse/_meter", "self, check", "self, test", "Meter.__init__ takes self, check"),
    ],
)
def test_a_wrong_stub_is_found(kernel, old, new, fault):
    path = ROOT / "adaptive" / f"{kernel}.pyi"
    assert any(each.startswith(fault) for each in faults(path, path.read_text().replace(old, new)))
