"""Which rows and sentences show each step. Numbers arrive as text, and infinity as None."""

from collections.abc import Iterator, Mapping, Sequence

from adaptive.cli.render.tables.grid import Cell, Grid, Heading, Mark
from adaptive.core.text import printable
from adaptive.io.solutions.writer import Record

Block = Heading | Grid | str
Values = Mapping[str, str | None]

_BLANK = Cell()


def blocks(steps: Sequence[Record], pam: bool) -> Iterator[Block]:
    phased = any(step["phase"] == 1 for step in steps)
    costs: Values = {}
    shown = 0
    for step in steps:
        if step["kind"] == "preamble":
            costs = step["c"]
            yield from _preamble(step, phased)
        elif step["kind"] == "end":
            if step["iteration"] > shown:
                yield f"Iterations {shown + 1:,} to {step['iteration']:,} are not shown."
            yield from _end(step, costs)
        else:
            yield from _iteration(step, costs, pam)
        shown = step.get("iteration", shown)


def _preamble(step: Record, phased: bool) -> Iterator[Block]:
    yield Heading(f"Phase {step['phase']}" if phased else "Preamble")
    names = list(step["c"])
    lower = {name: bound or "-∞" for name, bound in step["lower"].items()}
    rows = [[_BLANK, *map(Cell, names)]]
    for label, values in (("c", step["c"]), ("lower", lower), ("upper", step["upper"])):
        rows.append([Cell(label, "symbol"), *_cells(names, values)])
    yield Grid(rows, labels=1)
    if notes := list(_preamble_notes(step)):
        yield "\n".join(notes)


def _preamble_notes(step: Record) -> Iterator[str]:
    if step["phase"] == 1:
        yield "F is minus the sum of the artificial columns; F = 0 gives a plan."
    elif step["artificials"]:
        yield f"Artificial columns that stay, fixed at 0: {_listed(step['artificials'])}."
    if step["negated"]:
        yield "The model minimises, so F is minus its objective."
    if step["constant"] != "0":
        yield f"F includes the constant {step['constant']}."
    if step["slacks"]:
        yield f"Slack columns, named after their rows: {_listed(step['slacks'])}."
    for side, sources in step["derived"].items():
        if sources:
            names = [name if name == row else f"{name} (by {row})" for name, row in sources.items()]
            yield f"{side.capitalize()} bounds derived from the rows: {_listed(names)}."


def _iteration(step: Record, costs: Values, among_pam: bool) -> Iterator[Block]:
    direct = step["kind"] == "support"
    title = f"Iteration {step['iteration']}"
    yield Heading(
        f"{title}: a direct support step, as β is infinite" if direct and among_pam else title
    )
    names = list(costs)
    header, *support = _support_rows(step, costs)
    rows = [[*header, Cell("θ_j", "symbol")]]
    for row, name in zip(support, step["support"], strict=True):
        rows.append([*row, _number(step["thetas"][name], "theta", name == step["blocking"])])
    limit = _number(step["limit"], "theta", step["blocking"] is None)
    rows += [
        [*_vector("δ", names, step["delta"], chosen=step.get("moving")), _BLANK],
        [*_vector("x", names, step["x"]), _BLANK],
        [*_vector("d", names, step["d"]), limit],
    ]
    if step["theta"] is not None:
        rows.append([*_vector("new x", names, step["new_x"]), _BLANK])
    rules = (1, len(support) + 1, len(rows))
    if step.get("t"):
        rows += [[*row, _BLANK] for row in _dual_rows(step, names)]
    yield Grid(rows, labels=2, rules=rules, aside=True)
    yield "\n".join(_direct_notes(step) if direct else _pam_notes(step))


def _dual_rows(step: Record, names: list[str]) -> Iterator[list[Cell]]:
    yield _vector("t", names, step["t"])
    yield _vector("σ", names, step["sigmas"], chosen=step["entering"])
    if step["long"]:
        yield _vector("jump", names, step["jumps"])
        yield _vector("slope", names, dict(zip(step["sigmas"], step["slopes"][1:], strict=False)))


def _pam_notes(step: Record) -> Iterator[str]:
    yield from _opening_notes(step)
    yield _move_note(step, "a full step")
    if step["t"]:
        slopes = ", ".join(map(_text, step["slopes"]))
        yield f"α0 = {step['alpha']}" + (f", slopes {slopes}." if step["long"] else ".")
        yield f"σ = {step['sigmas'][step['entering']]}: {_exchange_note(step)}"


def _direct_notes(step: Record) -> Iterator[str]:
    yield from _opening_notes(step)
    yield f"u = ({', '.join(step['u'].values())})."
    moving = printable(step["moving"])
    if step["theta"] is None:
        yield f"θ = ∞: nothing stops {moving}, so F has no limit."
        return
    yield _move_note(step, f"{moving} reaches its own bound")
    if step["entering"] is not None:
        yield _exchange_note(step)


def _opening_notes(step: Record) -> Iterator[str]:
    yield f"{_standing(step['F'], step['beta'])}."
    if step["cautious"]:
        yield "A support has come round again, so the smallest index is chosen (Bland's rule)."


def _move_note(step: Record, unblocked: str) -> str:
    cause = unblocked if step["blocking"] is None else f"{printable(step['blocking'])} blocks"
    return f"θ = {step['theta']}: {cause}. {_standing(step['new_F'], step['new_beta'])}."


def _exchange_note(step: Record) -> str:
    entering, leaving = printable(step["entering"]), printable(step["leaving"])
    return f"{entering} enters, {leaving} leaves. β = {_text(step['final_beta'])}."


def _end(step: Record, costs: Values) -> Iterator[Block]:
    yield Heading("End of phase 1" if step["phase"] == 1 else "End")
    names, rows = list(costs), _support_rows(step, costs)
    vectors = [_vector("δ", names, step["delta"]), _vector("x", names, step["x"])]
    yield Grid(rows + vectors, labels=2, rules=(1, len(rows)))
    yield f"{_standing(step['F'], step['beta'])}."


def _support_rows(step: Record, costs: Values) -> list[list[Cell]]:
    """Return the header, and a row of Γ for each support column."""
    names = list(costs)
    rows = [[Cell("B", "symbol"), Cell("c_B", "symbol"), *map(Cell, names)]]
    for name in step["support"]:
        rows.append([Cell(name), _number(costs[name]), *_cells(names, step["gamma"][name])])
    return rows


def _vector(label: str, names: list[str], values: Values, chosen: str | None = None) -> list[Cell]:
    return [Cell(label, "symbol"), _BLANK, *_cells(names, values, chosen)]


def _cells(names: list[str], values: Values, chosen: str | None = None) -> list[Cell]:
    return [
        _number(values[name], "sigma", name == chosen) if name in values else _BLANK
        for name in names
    ]


def _number(value: str | None, mark: Mark | None = None, marked: bool = False) -> Cell:
    return Cell(_text(value), "number", mark if marked else None)


def _standing(value: str, beta: str | None) -> str:
    return f"F = {value}, β = {_text(beta)}"


def _text(value: str | None) -> str:
    return "∞" if value is None else value


def _listed(names: Sequence[str]) -> str:
    return ", ".join(map(printable, names))
