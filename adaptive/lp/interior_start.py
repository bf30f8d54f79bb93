"""The interior method on an engine's form, in steps that may run on a thread of their own."""

import math
from collections.abc import Callable
from contextlib import ExitStack
from functools import partial

from adaptive.cholesky import blas
from adaptive.core.caching import cached_property
from adaptive.core.limits import Limits, Stopped
from adaptive.core.machine import usable_cores, usable_memory
from adaptive.core.matrix import Matrix
from adaptive.core.progress import ProgressFields, next_milestone
from adaptive.core.threads import Helper
from adaptive.engine.form import Form
from adaptive.interior.choice import USUAL_ITERATIONS, Choice
from adaptive.interior.method import InteriorMethod
from adaptive.sparse._meter import Meter

_MEMORY_SHARE = 0.8  # of what the process may take


class InteriorStart:
    """A step is an analysis, the starting point or an iteration. `close` must come last."""

    def __init__(self, form: Form, limits: Limits) -> None:
        self._form = form
        self.limits = limits  # which may be set anew, for a last effort after a stop
        self.cores = limits.threads or usable_cores()
        self.choice = Choice(form.pattern())
        self.method: InteriorMethod | None = None
        self.meter = Meter(self._check)
        self._is_out_of_memory = self._is_halted = False
        self._running: tuple[Helper, float] | None = None  # and since when
        self._blas = ExitStack()
        self._counted, self._last_work = 0, 0.0

    @property
    def is_over(self) -> bool:
        if self._is_out_of_memory or self.method is not None:
            return self.method is None or self.method.is_over
        return self.choice.best is None and self.choice.next_work == math.inf

    @property
    def expected_step(self) -> float:
        """The work that the next step is expected to take."""
        if self._is_ordering:
            return self.choice.next_work
        return self._last_work if self._counted else self.choice.forecast / USUAL_ITERATIONS

    def step(self) -> None:
        """Take the next step here, with all of the threads."""
        self.limits.iterations_left()
        self.limits.log.enter_phase("ordering" if self._is_ordering else "interior")
        self._next_step(self.cores)()
        self._count()

    def launch(self) -> None:
        """Begin the next step on another thread, and leave one core to the caller."""
        self._running = Helper(self._next_step(self.cores - 1)), self.limits.seconds

    def collect(self) -> bool:
        """Wait for the step that was launched; tell if there was one."""
        if self._running is None:
            return False
        helper, since = self._running
        helper.result()
        self._running = None
        self.limits.iterations_left()
        self.limits.log.share_with("ordering" if self.method is None else "interior", since)
        self._count()
        return True

    def within_memory(self, action: Callable[[], object]) -> None:
        """Give up if another process has taken the memory that the analysis counted on."""
        try:
            if not self._is_out_of_memory:
                action()
        except MemoryError:
            self.method, self.choice.best, self._is_out_of_memory = None, None, True

    def halt(self) -> None:
        """End the step that was launched, at its next look at the limits."""
        if self._running is not None:
            self._is_halted = True
            self._running[0].join()
            self._running, self._is_halted = None, False

    def close(self) -> None:
        try:
            self.halt()
        finally:
            self._blas.close()
            # The meter holds this object, and the factor should not wait for a collection.
            self.method = self.choice.best = None
            del self.meter

    @property
    def _is_ordering(self) -> bool:
        return self.method is None and self.choice.next_work < math.inf

    @cached_property
    def _matrix(self) -> Matrix:
        return self._form.matrix()

    def _next_step(self, threads: int) -> Callable[[], None]:
        if self._is_ordering:
            return partial(self._take, self._analyse)
        if self.method is None:
            self.within_memory(lambda: self._blas.enter_context(blas.single_threaded()))
            return partial(self._take, partial(self._begin, threads))
        self.method.cholesky.threads = threads
        return partial(self._take, self.method.step)

    def _take(self, step: Callable[[], None]) -> None:
        before = self.meter.work
        self.within_memory(step)
        self._last_work = self.meter.work - before

    def _analyse(self) -> None:
        memory = usable_memory(mapped=blas.address_space(self.cores))
        allowed = 2**62 if memory is None else int(_MEMORY_SHARE * memory)
        self.choice.try_next(self._matrix, self.meter, allowed)

    def _begin(self, threads: int) -> None:
        form, analysis = self._form, self.choice.best
        assert analysis is not None
        data = self._matrix, form.cost, form.lower, form.upper
        self.method = InteriorMethod(*data, analysis, self.meter, threads)

    def _check(self) -> None:
        if self._is_halted:
            raise Stopped("interrupted")
        self.limits.check_time()

    def _count(self) -> None:
        """Add a new iteration to the solve's, and report it."""
        if (method := self.method) is None or method.iterations == self._counted:
            return
        milestone = method.is_over or method.iterations == next_milestone(self._counted)
        self.limits.iterations += 1
        self._counted = method.iterations
        self.limits.log.report("interior", lambda: interior_progress(self._form, method), milestone)


def interior_progress(form: Form, method: InteriorMethod) -> ProgressFields:
    """The method minimises, and the form maximises."""
    objective = form.model_value(-method.iterate.objective)
    bound = form.model_value(-method.iterate.bound)
    return {
        "objective": objective,
        "bound": bound,
        "beta": abs(bound - objective),
        "residual": method.residual,
    }
