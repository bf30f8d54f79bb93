"""The interior method on a scaled model, in turns that may run on a thread of their own."""

import math
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, contextmanager

from adaptive.cholesky import blas
from adaptive.core.answer import Answer
from adaptive.core.caching import cached_property
from adaptive.core.limits import Limits, Stopped
from adaptive.core.machine import usable_cores, usable_memory
from adaptive.core.matrix import Matrix
from adaptive.core.progress import ProgressFields, next_milestone
from adaptive.core.turns import Turn
from adaptive.engine.form import Form
from adaptive.interior.kkt_form import USUAL_ITERATIONS, KKTForm
from adaptive.interior.method import InteriorMethod
from adaptive.sparse._meter import Meter

_MEMORY_SHARE = 0.8  # of what the process may take
_PROMISING = 0.5  # the method's error

Evidence = Callable[["InteriorDriver"], Iterable[Answer]]


class InteriorDriver:
    """The interior method as a `Method`, whose turn is an analysis, the start or an iteration.

    `evidence` says what the iterate proves on the user's model. `close` must come last.
    """

    def __init__(self, form: Form, limits: Limits, evidence: Evidence, leads: bool = True) -> None:
        self.leads = leads  # the other methods stand still for it
        self.cores = limits.threads or usable_cores()
        self.kkt = KKTForm(form.pattern())
        self.method: InteriorMethod | None = None
        self.meter = Meter(self._check)
        self._form, self._limits, self._evidence = form, limits, evidence
        self._is_out_of_memory = False
        self._turn: Turn | None = None
        self._since = 0.0  # the seconds at which a turn began beside the others
        self._blas: ExitStack | None = None
        self._counted, self._last_work = 0, 0.0

    @property
    def is_over(self) -> bool:
        if self._is_out_of_memory or self.method is not None:
            return self.method is None or self.method.is_over
        return self.kkt.best is None and self.kkt.next_work == math.inf

    @property
    def is_promising(self) -> bool:
        """Whether the iterate is the place to look for a plan and a bound."""
        method = self.method
        return method is not None and (self.leads or method.error < _PROMISING or method.is_over)

    @property
    def expected_work(self) -> float:
        """The work that the next turn is expected to take."""
        if self._is_ordering:
            return self.kkt.next_work
        return self._last_work if self._counted else self.kkt.forecast / USUAL_ITERATIONS

    def turn_beside(self) -> Turn:
        """Return a turn for another thread, which leaves one core to this one."""
        self._hold_blas()
        self._since = self._limits.seconds
        return Turn(self, beside=True)

    def advance(self, turn: Turn) -> None:
        self._turn, before, threads = turn, self.meter.work, self.cores - turn.beside
        if not turn.beside:
            self._limits.iterations_left()
            self._limits.log.enter_phase("ordering" if self._is_ordering else "interior")
            self._hold_blas()
        with self._within_memory():
            if self.method is not None:
                self.method.cholesky.threads = threads
                self.method.step()
            elif self._is_ordering:
                memory = usable_memory(mapped=blas.address_space(self.cores))
                allowed = 2**62 if memory is None else int(_MEMORY_SHARE * memory)
                self.kkt.try_next(self._matrix, self.meter, allowed)
            elif self.kkt.best is not None:
                data = self._matrix, self._form.cost, self._form.lower, self._form.upper
                self.method = InteriorMethod(*data, self.kkt.best, self.meter, threads)
        self._last_work = self.meter.work - before

    def held(self) -> Iterator[Answer]:
        """An iteration is counted and reported only here, since it may have run on a thread."""
        limits, method = self._limits, self.method
        if self._turn is not None and self._turn.beside:
            limits.iterations_left()
            limits.log.share_with("ordering" if method is None else "interior", self._since)
        if method is not None and method.iterations > self._counted:
            milestone = method.is_over or method.iterations == next_milestone(self._counted)
            limits.iterations += 1
            self._counted = method.iterations
            limits.log.report("interior", lambda: _progress(self._form, method), milestone)
        return self._proven()

    def go_on_under(self, limits: Limits) -> None:
        """Allow a last effort after a stop."""
        self._limits, self._turn = limits, None

    def close(self) -> None:
        if self._blas is not None:
            self._blas.close()
        # The meter and the turn hold this object, and the factor should not wait for a collection.
        self.method = self.kkt.best = self._turn = None
        del self.meter

    @property
    def _is_ordering(self) -> bool:
        return not (self.method or self._is_out_of_memory) and self.kkt.next_work < math.inf

    @cached_property
    def _matrix(self) -> Matrix:
        return self._form.matrix()

    def _hold_blas(self) -> None:
        if self._blas is None and not self._is_ordering:
            self._blas = ExitStack()
            with self._within_memory():
                self._blas.enter_context(blas.single_threaded())

    def _proven(self) -> Iterator[Answer]:
        with self._within_memory():
            yield from self._evidence(self)

    @contextmanager
    def _within_memory(self) -> Iterator[None]:
        """Give up if another process has taken the memory that the analysis counted on."""
        try:
            yield
        except MemoryError:
            self.method, self.kkt.best, self._is_out_of_memory = None, None, True

    def _check(self) -> None:
        if self._turn is not None and self._turn.is_halted:
            raise Stopped("interrupted")
        self._limits.check_time()


def _progress(form: Form, method: InteriorMethod) -> ProgressFields:
    """The method minimises, and the form maximises."""
    objective = form.model_value(-method.iterate.objective)
    bound = form.model_value(-method.iterate.bound)
    return {
        "objective": objective,
        "bound": bound,
        "beta": abs(bound - objective),
        "residual": method.residual,
    }
