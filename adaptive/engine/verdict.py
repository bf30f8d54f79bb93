"""The attempts that a sparse solve makes, until one gives a proven status."""

from collections.abc import Iterator
from dataclasses import replace

from adaptive.engine.attempt import Attempt
from adaptive.engine.form import Form
from adaptive.engine.phases import Phases
from adaptive.model import Model
from adaptive.options import Options
from adaptive.presolve.schedule import presolve
from adaptive.result import Result
from adaptive.watch import Stopped, Watch


def solve_sparse(model: Model, options: Options, watch: Watch) -> Result:
    for attempt in _attempts(model, options, watch):
        try:
            if result := attempt.decide(attempt.phases.optimize()):
                return result
        except Stopped as stop:
            return replace(attempt.held(stop.status), message=stop.message)
        except KeyboardInterrupt:
            return attempt.held("interrupted")
    message = "no answer passed the check on the original model"
    return replace(attempt.held("numerical_trouble"), message=message)


def _attempts(model: Model, options: Options, watch: Watch) -> Iterator[Attempt]:
    """The reduced model; then the original, from the support reached, and last from the start."""
    if options.presolve and (reduction := presolve(model)):
        reduced = Attempt(model, Phases(Form(reduction.model), options, watch, None), reduction)
        yield reduced
        yield Attempt(model, Phases(Form(model), options, watch, reduced.point().support))
    yield Attempt(model, Phases(Form(model), options, watch, None))
