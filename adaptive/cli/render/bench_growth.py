"""What `adaptive bench FAMILY` prints: a table of sizes by solvers."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import asdict, dataclass

from adaptive.bench.families import FAMILIES
from adaptive.bench.growth import TOLERANCE, Round, Trial, rounds, solvers
from adaptive.cli import terminal
from adaptive.cli.files import save
from adaptive.cli.render.tables.grid import Cell, Grid
from adaptive.cli.render.tables.text import TextStyle
from adaptive.core.decimals import fraction_text
from adaptive.io.solutions.writer import Record, exact_record

_TITLES = {
    "pam_short": "PAM short",
    "pam_long": "PAM long",
    "engine": "engine",
    "dantzig": "Dantzig",
    "highs": "HiGHS",
}
_STATUS_WORDS = {"time_limit": "time", "numerical_trouble": "failed", "error": "failed"}


@dataclass(frozen=True, kw_only=True)
class Request:
    n: int
    cap: int
    time_limit: float
    against: str | None
    as_json: bool
    plot: str | None


def bench_family(family: str, request: Request) -> int:
    done, code = _measure(family, request)
    if done and not request.as_json:
        style = TextStyle()
        notes = style.note("\n".join(_notes(done, request)))
        terminal.show("\n\n".join([*style.tables(_grid(done)), notes]))
    if any(_is_our_fault(name, t, request) for r in done for name, t in r.trials.items()):
        code = max(code, terminal.CHECK_FAILED)
    if done and request.plot and not _save_plot(family, done, request.plot):
        code = max(code, terminal.EXIT_CODES["error"])
    return code


def _measure(family: str, request: Request) -> tuple[list[Round], int]:
    done: list[Round] = []
    line = terminal.LiveLine()
    entrants = solvers(request.cap, request.time_limit, request.against)
    try:
        for finished in rounds(FAMILIES[family], request.n, entrants):
            done.append(finished)
            line.erase()
            if request.as_json:
                terminal.show_json(_record(family, finished, request.cap))
            line.draw(f"{family}: n = {finished.n} of {request.n} done")
    except KeyboardInterrupt:
        return done, terminal.EXIT_CODES["interrupted"]
    finally:
        line.erase()
    return done, 0


def _is_our_fault(name: str, trial: Trial, request: Request) -> bool:
    return name != request.against and (trial.right is False or trial.status == "numerical_trouble")


def _record(family: str, finished: Round, cap: int) -> Record:
    model = finished.member.model
    return {
        "family": family,
        "n": finished.n,
        "optimum": fraction_text(finished.member.objective),
        "cap": cap,
        "solvers": {
            name: asdict(trial) | {"exact": exact_record(model, trial.exact)}
            for name, trial in finished.trials.items()
        },
    }


def _grid(done: Sequence[Round]) -> Grid:
    """Each solver's three figures share a cell, so that a narrow terminal does not part them."""
    columns = []
    for name in done[0].trials:
        rows = [("iter", "ms", "answer"), *(_figures(r.trials[name]) for r in done)]
        widths = [max(len(row[k]) for row in rows) for k in range(3)]
        lines = [" ".join(map(str.rjust, row, widths)) for row in rows]
        columns.append([_TITLES[name], *lines])
    sizes = ["", "n", *(str(r.n) for r in done)]
    rows_of_cells = [list(map(Cell, row)) for row in zip(sizes, *columns, strict=True)]
    return Grid(rows_of_cells, labels=1, rules=(2,))


def _figures(trial: Trial) -> tuple[str, str, str]:
    answer = _STATUS_WORDS.get(trial.status, trial.status)
    if trial.right is not None:
        answer = "WRONG" if not trial.right else "exact" if trial.exact else "right"
    if trial.iterations is None or trial.seconds is None:
        return "-", "-", answer
    milliseconds = 1000 * trial.seconds
    return str(trial.iterations), f"{milliseconds:.{int(milliseconds < 9.95)}f}", answer


def _notes(done: Sequence[Round], request: Request) -> Iterator[str]:
    yield "exact: solved in fractions; x and the objective are the known ones."
    yield f"right: solved in floats; the objective is within {TOLERANCE:.0e}, relative."
    trials = [(r.n, name, trial) for r in done for name, trial in r.trials.items()]
    if any(trial.status == "capped" for *_, trial in trials):
        yield f"capped: stopped at {request.cap:,} iterations, and not run on larger sizes."
    if any(trial.status == "time_limit" for *_, trial in trials):
        yield f"time: stopped at {request.time_limit:g} s, and not run on larger sizes."
    false_verdicts = defaultdict(list)
    for n, name, trial in trials:
        if trial.right is False and trial.status != "optimal":
            false_verdicts[name, trial.status].append(str(n))
    for (name, status), sizes in false_verdicts.items():
        yield f"{_TITLES[name]} says {status} at n = {', '.join(sizes)}."


def _save_plot(family: str, done: Sequence[Round], path: str) -> bool:
    from adaptive.cli.render.plots.canvas import image
    from adaptive.cli.render.plots.growth import growth_figure

    return save(path, image(growth_figure(family, done, _TITLES), path))
