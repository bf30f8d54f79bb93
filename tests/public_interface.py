"""The public interface as data. Run with a released version, it prints that version's."""

import inspect
import json
from importlib import import_module

import click

import adaptive


def parameters(thing):
    try:
        found = inspect.signature(thing).parameters.values()
    except ValueError:  # an exception that adds nothing to its base
        return []
    return [f"{p.kind.name} {p.replace(annotation=p.empty)}" for p in found if p.name[0] != "_"]


def members(thing):
    names = vars(thing) if inspect.isclass(thing) else ()
    return sorted(name for name in names if not name.startswith("_"))


def flags(command, path):
    yield (
        path,
        sorted(
            flag
            for parameter in command.params
            for flag in parameter.opts + parameter.secondary_opts
        ),
    )
    if isinstance(command, click.Group):
        context = click.Context(command)
        for name in command.list_commands(context):
            yield from flags(command.get_command(context, name), f"{path} {name}")


def key_paths(value, path=""):
    """Return the keys of a JSON value at every depth, such as `/seconds/read`."""
    if isinstance(value, list):
        return set().union(*(key_paths(each, path) for each in value))
    items = value.items() if isinstance(value, dict) else ()
    return set().union(*({f"{path}/{k}"} | key_paths(each, f"{path}/{k}") for k, each in items))


def interface():
    things = {name: getattr(adaptive, name) for name in adaptive.__all__}
    for module in ("pulp", "cvxpy"):
        things[f"{module}.AdaptiveSolver"] = import_module(f"adaptive.{module}").AdaptiveSolver
    [group] = (
        v for v in vars(import_module("adaptive.cli")).values() if isinstance(v, click.Group)
    )
    return {
        "parameters": {name: parameters(thing) for name, thing in things.items()},
        "members": {name: members(thing) for name, thing in things.items()},
        "flags": dict(flags(group, "adaptive")),
    }


if __name__ == "__main__":
    print(json.dumps(interface(), indent=1))
