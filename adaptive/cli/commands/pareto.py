"""`adaptive pareto`: the front of a model with several objectives."""

import os
from typing import TYPE_CHECKING, Any

import click

from adaptive.cli import terminal
from adaptive.cli.commands import flags
from adaptive.core.options import Options

if TYPE_CHECKING:
    from adaptive.core.model import Model

_FILE = click.Path(readable=False)


@click.command("pareto")
@click.argument("file", metavar="MODEL", type=_FILE)
@click.option(
    "--eps", type=flags.Numbers(), metavar="E[,E...]", help="Allow this error in each objective."
)
@click.option("--plans", is_flag=True, help="List every efficient vertex of the feasible set.")
@click.option("--test", type=_FILE, metavar="FILE", help="Tell if this plan is efficient.")
@click.option("--walk", is_flag=True, help="Sample the front as the paper does, with its tables.")
@click.option(
    "--first",
    type=click.Choice(["isermann", "benson"]),
    help="The walk's procedure for a first efficient point. [default: isermann]",
)
@click.option("--start", type=_FILE, metavar="FILE", help="Begin the walk at this plan instead.")
@click.option("--support", metavar="NAMES", help="The support of that plan.")
@flags.relax
@flags.time_limit
@flags.plot
@click.option(
    "--csv", "as_csv", is_flag=True, help="Print z, weights and x, a line for each point."
)
@flags.strict
@flags.as_json
def command(file: str, relax: bool, time_limit: float | None, **asked: Any) -> int:
    """Find every nondominated vertex, each with a plan and weights that make it optimal."""
    _check_usage(asked)
    from adaptive.cli.files import check_plot
    from adaptive.cli.render.multi_report import read_model

    if asked["plot"]:
        check_plot(asked["plot"])
    model, options = (
        read_model(file, relax, asked["strict"]),
        Options(relax=relax, time_limit=time_limit),
    )
    action = _test if asked["test"] else _walk if asked["walk"] else _front
    return action(file, model, options, asked)


def _check_usage(asked: dict[str, Any]) -> None:
    given = [name for name, value in asked.items() if value]
    for group in (("plans", "test", "walk"), ("as_csv", "as_json"), ("first", "start")):
        if len(both := [f"--{name.removeprefix('as_')}" for name in group if name in given]) > 1:
            raise click.UsageError(f"{both[0]} and {both[1]} exclude each other")
    for name, needed in (("first", "walk"), ("start", "walk"), ("support", "start")):
        if name in given and needed not in given:
            raise click.UsageError(f"--{name} needs --{needed}")
    if (asked["test"] or asked["walk"]) and (asked["plot"] or asked["as_csv"]):
        raise click.UsageError("--plot and --csv are for the front, not for --test or --walk")


def _front(file: str, model: "Model", options: Options, asked: dict[str, Any]) -> int:
    from adaptive.cli.render import multi_report
    from adaptive.multi.front import pareto_observed

    counts = [0, 0]

    def on_step(found: int, waiting: int) -> None:
        counts[:] = found, waiting

    def describe(seconds: float) -> str:
        found, waiting = counts
        left = f", {waiting:,} weights to try" * bool(waiting)
        return f"{found:,} points found in {seconds:.0f} s{left}"

    with terminal.LiveLine().ticking(describe):
        front = pareto_observed(model, asked["eps"] or 0.0, asked["plans"], options, on_step)
    if asked["as_json"]:
        terminal.show_json(multi_report.front_record(file, model, front))
    elif asked["as_csv"]:
        terminal.show_file(multi_report.front_csv(model, front.vertices))
        if not front.complete:
            terminal.warn(front.message or f"the list is incomplete: {front.status}")
        if multi_report.endless_directions(model, front):
            terminal.warn("the front also goes on for ever, along directions that --json gives")
    else:
        terminal.show(multi_report.front_text(model, front, asked["plans"]))
    code = terminal.EXIT_CODES[front.status]
    if asked["plot"] and front.vertices:
        from adaptive.cli.files import save
        from adaptive.cli.render.plots.canvas import image
        from adaptive.cli.render.plots.front import front_figure

        figure = front_figure(os.path.basename(file), model, front)
        if not save(asked["plot"], image(figure, asked["plot"])):
            code = max(code, terminal.EXIT_CODES["error"])
    return code


def _test(file: str, model: "Model", options: Options, asked: dict[str, Any]) -> int:
    from adaptive.cli.render import multi_report
    from adaptive.io.solutions.plans import read_plan
    from adaptive.multi.efficiency import efficiency

    with terminal.plain_warnings(asked["strict"]):
        plan = read_plan(asked["test"], model)
    with terminal.LiveLine().ticking("testing for {:.0f} s".format):
        found = efficiency(
            model, plan, eps=asked["eps"], relax=options.relax, time_limit=options.time_limit
        )
    if asked["as_json"]:
        record = multi_report.efficiency_record(model, found)
        terminal.show_json(multi_report.opening(file, model, "optimal") | record)
    else:
        terminal.show(multi_report.efficiency_text(model, found, multi_report.headings(model)))
    return 0


def _walk(file: str, model: "Model", options: Options, asked: dict[str, Any]) -> int:
    from dataclasses import replace

    from adaptive._dispatch import with_support_read
    from adaptive.cli.render import multi_report
    from adaptive.core.limits import Limits
    from adaptive.io.solutions.plans import read_plan
    from adaptive.lp.start import completed, support_names
    from adaptive.textbook.walk import walk

    if asked["start"]:
        with terminal.plain_warnings(asked["strict"]):
            values = read_plan(asked["start"], model)
        given = with_support_read(model, Options(support=asked["support"])).support
        support = given and support_names(model, given)
        options = replace(options, start=completed(model, values, Limits(options)), support=support)
    walked = walk(model, options, asked["eps"] or 0.0, asked["first"] or "isermann")
    record = multi_report.walk_record(file, model, walked)
    if asked["as_json"]:
        terminal.show_json(record)
    else:
        terminal.show(multi_report.walk_text(model, record))
    return terminal.EXIT_CODES[walked.status]
