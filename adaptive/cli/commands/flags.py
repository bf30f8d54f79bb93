"""Options that several commands share."""

import math
from collections.abc import Callable
from typing import Any, get_args

import click

from adaptive.core.options import Interior, Leaving, Method, Sense, Step


class Amount(click.FloatRange):
    """A number that is 0 or more; NaN slips through click's own range."""

    name = "number"

    def __init__(self) -> None:
        super().__init__(min=0)

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        amount = super().convert(value, param, ctx)
        if math.isnan(amount):
            self.fail(f"{value!r} is not a number.", param, ctx)
        return amount


class Numbers(Amount):
    """Such numbers, with commas between them."""

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        return [Amount.convert(self, word, param, ctx) for word in value.split(",")]


method = click.option(
    "--method",
    type=click.Choice(get_args(Method)),
    default="adaptive",
    show_default=True,
    help="The adaptive, dual simplex or direct support method; the interior-point method alone, "
    "with no vertex; for small models, the Pivot Adaptive Method or the ellipsoid method.",
)
step = click.option(
    "--step",
    type=click.Choice(get_args(Step)),
    default="long",
    show_default=True,
    help="The dual step: past every breakpoint that pays, or to the first.",
)
leaving = click.option(
    "--leaving",
    type=click.Choice(get_args(Leaving)),
    default="auto",
    show_default=True,
    help="What leaves the support: mostly the steepest edge, or as in the papers the blocking "
    "position, after a phase 1.",
)
interior = click.option(
    "--interior",
    type=click.Choice(get_args(Interior)),
    default="auto",
    show_default=True,
    help="Whether the adaptive method starts from an interior plan; auto decides by counted work.",
)
presolve = click.option(
    "--no-presolve",
    "presolve",
    is_flag=True,
    flag_value=False,
    default=True,
    help="Solve the model as it is, without reducing it first.",
)
relax = click.option(
    "--relax",
    is_flag=True,
    help="Treat integer variables as continuous, and drop sets, semi-continuity and indicators.",
)
time_limit = click.option(
    "--time-limit", type=Amount(), metavar="SECONDS", help="Stop each solve after this long."
)
plot = click.option(
    "--plot", type=click.Path(), metavar="FILE", help="Draw FILE.png, FILE.svg or FILE.pdf."
)
strict = click.option("--strict", is_flag=True, help="Exit with 2 if the input gives a warning.")
as_json = click.option("--json", "as_json", is_flag=True, help="Print one JSON object a line.")


def sense(command: Callable[..., Any]) -> Any:
    """Add --max and --min, whose values `chosen_sense` takes."""
    for flag, name, verb in (("--min", "minimize", "Minimise"), ("--max", "maximize", "Maximise")):
        option = click.option(flag, name, is_flag=True, help=f"{verb}, whatever the file says.")
        command = option(command)
    return command


def chosen_sense(maximize: bool, minimize: bool) -> Sense | None:
    if maximize and minimize:
        raise click.UsageError("--max and --min exclude each other")
    return "max" if maximize else "min" if minimize else None
