"""`Solver`: whatever it has been through, it must answer as a cold solve of its model does."""

import copy
import inspect
import io
import pickle
import sys
import threading
from collections import Counter
from fractions import Fraction

import awkward
import numpy as np
import pytest
from helpers import (
    INF,
    INSTANCES,
    assert_proven,
    disguised,
    oracle,
    public_models,
    random_model,
    random_ranges,
    transport_model,
)
from scipy import sparse

import adaptive
from adaptive import Model, ModelError, Solver, solve
from adaptive.core.decimals import exact_numbers
from adaptive.lp import live

WORKSHOP = adaptive.read(INSTANCES / "workshop.mps")
FIELDS = ("c", "lower", "upper", "row_lower", "row_upper", "integer")


class Mirror:
    """Makes random changes to a solver, and the same ones to plain arrays."""

    def __init__(self, model, seed):
        self.lp, self.rng, self.sense = Solver(model), np.random.default_rng(seed), model.sense
        self.A, self.constant = model.A.toarray(), model.constant
        self.data = {field: getattr(model, field).copy() for field in FIELDS}

    def model(self):
        return Model(A=self.A, sense=self.sense, constant=self.constant, **self.data)

    def change(self):
        changes = self.add_columns, self.add_rows, self.delete, self.set_costs, self.set_bounds
        changes[self.rng.choice(5, p=[0.15, 0.15, 0.25, 0.15, 0.3])]()

    def entries(self, *shape):
        A = self.rng.integers(-4, 5, shape) * (self.rng.random(shape) < 0.5)
        return A, [A, sparse.csr_array(A), sparse.coo_matrix(A)][self.rng.integers(3)]

    def ranges(self, count):
        return random_ranges(self.rng, self.rng.integers(-1, 2, count), [0.1, 0.3, 0.2, 0.35, 0.05])

    def some(self, size):
        return self.rng.permutation(size)[: self.rng.integers(4)]

    def append(self, **values):
        self.data |= {key: np.append(self.data[key], new) for key, new in values.items()}

    def add_columns(self):
        k = self.rng.integers(4)
        (A, given), c, ends = (
            self.entries(len(self.A), k),
            self.rng.integers(-3, 4, k),
            self.ranges(k),
        )
        self.lp.add_columns(c, given, *ends)
        self.A = np.hstack([self.A, A])
        self.append(c=c, lower=ends[0], upper=ends[1], integer=np.zeros(k, bool))

    def add_rows(self):
        k = self.rng.integers(4)
        (A, given), ends = self.entries(k, self.A.shape[1]), self.ranges(k)
        self.lp.add_rows(given, *ends)
        self.A = np.vstack([self.A, A])
        self.append(row_lower=ends[0], row_upper=ends[1])

    def delete(self):
        axis = self.rng.integers(2)
        which = self.some(self.A.shape[axis])
        names = self.lp.model.column_names if axis else self.lp.model.row_names
        given = [names[k] for k in which] if self.rng.random() < 0.5 else which
        (self.lp.delete_columns if axis else self.lp.delete_rows)(given)
        self.A = np.delete(self.A, which, axis)
        for field in (f for f in FIELDS if f.startswith("row") != axis):
            self.data[field] = np.delete(self.data[field], which)

    def set_costs(self):
        which = self.some(self.A.shape[1])
        self.data["c"][which] = self.rng.integers(-3, 4, len(which))
        self.lp.set_costs(which, self.data["c"][which])

    def set_bounds(self):
        axis = self.rng.integers(2)
        which, prefix = self.some(self.A.shape[axis]), "" if axis else "row_"
        ends = self.ranges(len(which))
        (self.lp.set_bounds if axis else self.lp.set_row_bounds)(which, *ends)
        self.data[f"{prefix}lower"][which], self.data[f"{prefix}upper"][which] = ends


def assert_same_model(one, other):
    assert np.array_equal(one.A.toarray(), other.A.toarray())
    assert all(np.array_equal(getattr(one, f), getattr(other, f)) for f in FIELDS)


def assert_as_cold(result, model, note=None):
    cold = solve(model)
    assert result.status == cold.status, note
    if cold.status == "optimal":
        assert result.objective == pytest.approx(cold.objective, rel=1e-7, abs=1e-7), note


@pytest.mark.parametrize(
    "settings",
    [{}, {"method": "support"}, {"method": "dual", "step": "short"}, {"leaving": "blocking"}],
    ids=str,
)
def test_random_series_agree_with_cold_solves(settings):
    passages = Counter()
    for seed in range(40 if settings else 120):
        mirror, last = Mirror(random_model(seed, 10), seed), None
        for _ in range(25):
            for _ in range(mirror.rng.integers(1, 3)):
                mirror.change()
            model, result = mirror.model(), mirror.lp.solve(**settings)
            assert_same_model(mirror.lp.model, model)
            assert_as_cold(result, model, seed)
            assert_proven(model, result)
            assert result.status == oracle(model)[0], seed
            passages[last, result.status] += 1
            last = result.status
    verdicts = "optimal", "infeasible", "unbounded"
    assert all(
        passages[one, other] >= (1 if settings else 10) for one in verdicts for other in verdicts
    )


def test_series_on_badly_scaled_models():
    for seed in range(40):
        mirror = Mirror(disguised(random_model(seed, 25), seed), seed)
        for _ in range(12):
            mirror.change()
            assert_as_cold(mirror.lp.solve(), mirror.model(), seed)


def test_series_with_integers():
    for seed in range(40):
        first = random_model(seed, 6)
        lower, upper = np.clip(first.lower, -4, 4), np.clip(first.upper, -4, 4)
        mirror = Mirror(first.replace(lower=lower, upper=upper, integer=True), seed)
        for step in range(10):
            mirror.change()
            relax = step % 3 == 0
            model = mirror.model().replace(integer=False) if relax else mirror.model()
            assert_as_cold(mirror.lp.solve(relax=relax), model, seed)


@pytest.mark.parametrize(("path", "objective"), public_models("netlib", max_nonzeros=2500))
def test_a_public_model_taken_apart_and_put_together(path, objective, recwarn):
    model, rng = adaptive.read(path), np.random.default_rng(0)
    lp, (m, n) = Solver(model), model.shape
    lp.solve()
    rows, columns = np.sort(rng.permutation(m)[: m // 5]), np.sort(rng.permutation(n)[: n // 10])
    lp.delete_rows(rows)
    assert_as_cold(lp.solve(), lp.model)
    lp.add_rows(model.A[rows], model.row_lower[rows], model.row_upper[rows])
    entries = lp.model.A[:, columns]
    lp.delete_columns(columns)
    assert_as_cold(lp.solve(), lp.model)
    lp.add_columns(model.c[columns], entries, model.lower[columns], model.upper[columns])
    assert lp.solve().objective == pytest.approx(objective, rel=1e-7)


def test_a_small_change_takes_few_iterations():
    lp = Solver(transport_model(0, 40))
    cold = lp.solve()
    used, iterations = np.flatnonzero(cold.x), []
    for change in (
        lambda: lp.set_costs(used[0], 500),
        lambda: lp.set_bounds(used[1], upper=0),
        lambda: lp.set_row_bounds(45, lower=1),
        lambda: lp.add_rows(lp.solve().x > 0, upper=lp.solve().x.sum() - 1),
        lambda: lp.add_columns(0, np.eye(81)[50], upper=2),
        lambda: lp.delete_columns(used[2]),
        lambda: lp.delete_rows(60),
    ):
        change()
        result = lp.solve()
        assert_as_cold(result, lp.model)
        iterations.append(result.iterations)
        assert "presolve" not in [stage.name for stage in result.stages]
    assert 0 < max(iterations) < cold.iterations / 4
    assert lp.solve().iterations == 0


def test_the_factors_outlive_changes_of_costs_bounds_and_columns():
    lp = Solver(transport_model(1, 30))
    lp.solve()
    last = lp.solve()
    lp.add_columns(0, np.eye(60)[40], upper=2)
    lp.delete_columns(np.flatnonzero(last.support.columns)[:5])
    assert lp.solve().iterations > 0
    lp.set_costs(np.flatnonzero(lp.solve().x)[0], 500)
    lp.set_row_bounds(45, lower=1)
    assert lp.solve().iterations > 0
    assert lp._warm._live.phases.state.factorizations == 0


def test_a_model_built_from_nothing():
    lp = Solver(Model([], sense="max"))
    assert lp.solve().objective == 0
    lp.add_columns([3, 2], [], upper=[3, INF], names=["a", "b"])
    assert lp.solve().status == "unbounded"
    lp.add_rows([[1, 1], [1, 3]], upper=[4, 7])
    assert lp.solve().x.tolist() == [3, 1]
    lp.delete_rows(slice(None))
    lp.delete_columns([True, True])
    assert (lp.model.shape, lp.solve().objective) == ((0, 0), 0)


def test_names_stay_with_their_lines():
    lp = Solver(Model([1, 2, 3], [[1, 1, 1]], row_lower=1))
    lp.delete_columns("x1")
    lp.add_columns([4, 5], [[1, 1]])
    lp.add_rows([1, 0, 0, 0], upper=0, names="cut")
    lp.set_costs(["x5", 1], [0.5, 7])
    assert (lp.model.column_names, lp.model.row_names) == (("x2", "x3", "x4", "x5"), ("r1", "cut"))
    assert (lp.model.c.tolist(), lp.solve().objective) == ([2, 7, 4, 0.5], 0.5)


def test_a_model_that_was_handed_out_never_changes():
    lp = Solver(WORKSHOP)
    before, c = lp.model, WORKSHOP.c.copy()
    lp.set_costs(0, 1000)
    lp.set_bounds(0, upper=1e30)
    assert before is WORKSHOP
    assert np.array_equal(WORKSHOP.c, c)
    assert lp.model.upper[0] == INF
    assert not any(getattr(lp.model, field).flags.writeable for field in FIELDS)


M, N = WORKSHOP.shape
BAD_CHANGES = {
    "rows, but the model has": lambda lp: lp.add_columns(1, np.ones(M + 1)),
    "but c has 1 entries": lambda lp: lp.add_columns([1], np.ones((M, 2))),
    r"c\[0\] cannot be nan": lambda lp: lp.add_columns(np.nan, np.ones(M)),
    r"lower\[0\] cannot be inf": lambda lp: lp.add_columns(1, np.ones(M), lower=INF),
    "a column 'desks' already": lambda lp: lp.add_columns(1, np.ones(M), names=["desks"]),
    "'a' more than once": lambda lp: lp.add_columns(1, np.ones((M, 2)), names=["a", "a"]),
    "names has 2 entries": lambda lp: lp.add_rows(np.ones(N), names=["a", "b"]),
    "names must be a sequence": lambda lp: lp.add_rows(np.ones(N), names=5),
    "columns, but the model has": lambda lp: lp.add_rows(np.ones(N + 1)),
    r"A\[0, 0\] cannot be inf": lambda lp: lp.add_rows(np.full(N, INF)),
    "real numbers": lambda lp: lp.add_rows([["a"] * N]),
    "two dimensions": lambda lp: lp.add_rows(np.ones((1, 1, N))),
    "upper has 2 entries": lambda lp: lp.add_rows(np.ones(N), upper=[1, 2]),
    "no row 99": lambda lp: lp.delete_rows([0, 99]),
    "no row -1": lambda lp: lp.delete_rows(-1),
    "no column 'sofas'": lambda lp: lp.delete_columns(["desks", "sofas"]),
    "by index or by name": lambda lp: lp.delete_columns([0.5]),
    "not as None": lambda lp: lp.delete_columns(None),
    "not as slice": lambda lp: lp.delete_columns(slice(0, 1, 0)),
    "a missing bound is inf": lambda lp: lp.set_bounds(0, 1, None),
    "the mask has 2": lambda lp: lp.delete_columns([True, False]),
    "'desks' is given more than once": lambda lp: lp.set_costs(["desks", "desks"], [1, 2]),
    "c has 3 entries": lambda lp: lp.set_costs([0, 1], [1, 2, 3]),
    r"upper\[1\] cannot be nan": lambda lp: lp.set_bounds([0, 1], 1, [2, np.nan]),
    r"upper\[0\] cannot be -inf": lambda lp: lp.set_row_bounds(0, 5, -INF),
}


@pytest.mark.parametrize("cause", BAD_CHANGES)
def test_a_bad_change_leaves_the_solver_as_it_was(cause):
    lp = Solver(WORKSHOP)
    lp.solve()
    with pytest.raises(ModelError, match=cause):
        BAD_CHANGES[cause](lp)
    result = lp.solve()
    assert lp.model is WORKSHOP
    assert (result.objective, result.iterations) == (4520, 0)


def test_crossed_bounds_are_infeasible_until_they_are_mended():
    lp = Solver(WORKSHOP)
    lp.solve()
    lp.add_columns(0, np.zeros(M), lower=2, upper=1)
    assert "lower bound 2.0 above" in lp.solve().message
    lp.set_bounds(N, lower=0)
    assert lp.solve().objective == 4520


def test_the_digits_of_a_file_follow_their_numbers():
    long = "0.1000000000000000000001"
    text = f"max\n a + {long} b + {long} c\nst\n p: a <= 1\n q: a + {long} b + c <= {long}\nend"
    lp = Solver(adaptive.read(io.StringIO(text)))
    lp.add_rows([[0, 1, 0]], upper=5)
    lp.delete_rows("p")
    lp.delete_columns("a")
    lp.set_costs("c", 0.1)
    numbers = exact_numbers(lp.model)
    assert numbers.c == [Fraction(long), Fraction(1, 10)]
    assert (numbers.A, numbers.row_upper) == ([Fraction(long), 1, 1], [Fraction(long), 5])
    assert lp.solve(exact=True).exact.objective == Fraction(long)


def test_the_keywords_of_solve():
    lp = Solver(WORKSHOP)
    first = lp.solve(presolve=False)
    assert lp.solve(sense="min").objective == solve(WORKSHOP, sense="min").objective
    assert lp.solve(support=first.support).iterations == lp.solve().iterations == 0
    assert lp.solve(method="pam").steps
    assert lp.solve(exact=True).exact.objective == 4520
    ranges = solve(WORKSHOP, sensitivity=True).sensitivity.cost_range
    assert lp.solve(sensitivity=True).sensitivity.cost_range == pytest.approx(ranges)
    lp.add_rows(np.ones(N), lower=1e6, names="greed")
    assert "greed" in [row.name for row in lp.solve(explain=True).conflict.rows]
    with pytest.raises(TypeError, match="unexpected keyword argument 'timelimit'"):
        lp.solve(timelimit=1)
    with pytest.raises(TypeError, match="takes a Model"):
        Solver("workshop.mps")


def test_a_stopped_solve_goes_on_where_it_was():
    model = transport_model(2, 30)
    lp = Solver(model)
    results = [lp.solve(max_iter=10) for _ in range(40)]
    assert [result.status for result in results[:3]] == ["iteration_limit"] * 3
    assert results[-1].objective == solve(model).objective
    lp.set_costs(slice(None), model.c[::-1])
    stopped = lp.solve(max_iter=3)
    assert (stopped.status, stopped.iterations) == ("iteration_limit", 3)
    assert stopped.objective > lp.solve().objective


def test_the_incumbent_is_kept_while_it_is_a_plan():
    lp = Solver(adaptive.read(INSTANCES / "plant-location.lp"))
    first = lp.solve()
    lp.add_columns(1, np.zeros(lp.model.shape[0]), integer=True)
    lp.delete_columns(np.flatnonzero(first.x == 0)[0])
    kept = lp.solve(time_limit=0)
    assert (kept.status, kept.objective) == ("time_limit", pytest.approx(first.objective))
    lp.set_bounds(np.flatnonzero(kept.x * lp.model.integer)[0], upper=0)
    assert lp.solve(time_limit=0).x is None
    assert_as_cold(lp.solve(), lp.model)


@pytest.mark.parametrize("is_warm", [False, True])
def test_cancel_from_another_thread(is_warm):
    model, running, cancelled = transport_model(3, 60), threading.Event(), threading.Event()
    lp, results = Solver(model), []
    if is_warm:
        lp.solve(sense="max")

    def wait(progress):
        running.set()
        assert cancelled.wait(30)

    worker = threading.Thread(target=lambda: results.append(lp.solve(callback=wait)))
    worker.start()
    assert running.wait(30)
    for call in (lp.solve, lambda: lp.set_costs(0, 1), lambda: lp.delete_rows(0)):
        with pytest.raises(RuntimeError, match="busy"):
            call()
    lp.cancel()
    cancelled.set()
    worker.join()
    assert results[0].status == "interrupted"
    lp.cancel()
    assert_as_cold(lp.solve(), model)


def test_an_error_in_the_callback_harms_nothing():
    lp = Solver(transport_model(4, 20))
    lp.solve(sense="max")
    with pytest.raises(ZeroDivisionError):
        lp.solve(callback=lambda progress: 1 / (progress.iteration < 5) < 0)
    assert_as_cold(lp.solve(), lp.model)


def test_a_warm_start_that_stalls_gives_way_to_a_cold_one(monkeypatch):
    lp = Solver(transport_model(5, 20))
    lp.solve(sense="max")
    resumed = live.LiveLP._resumed

    def impatient(self, model):
        phases = resumed(self, model)
        phases._patience = 1
        return phases

    monkeypatch.setattr("adaptive.engine.phases._PLAIN_STEPS", 1)
    monkeypatch.setattr(live.LiveLP, "_resumed", impatient)
    result = lp.solve()
    assert_as_cold(result, lp.model)
    assert "presolve" in [stage.name for stage in result.stages]
    assert lp.solve().iterations == 0


def test_optima_on_awkward_numbers_are_confirmed_in_fractions():
    """Each cost, bound and limit in turn is changed in its last digits, or by a lot."""
    confirmed = 0
    for seed in range(0, 180, 3):
        (model, box), rng = awkward.case_of(seed), np.random.default_rng(seed)
        lp = Solver(model)
        for step in range(6 if box is None else 0):
            model, factor = lp.model, rng.choice([0.5, 1.25, 1.0001])
            i, j = rng.integers(model.shape)
            if step % 2:
                lp.set_costs(j, factor * model.c[j])
            else:
                lp.set_bounds(j, upper=max(model.lower[j], rng.integers(1, 50)))
                lp.set_row_bounds(i, model.row_lower[i] - step, model.row_upper[i] + step)
            result = lp.solve()
            truth = awkward.true_verdict(lp.model)
            assert awkward.judged(lp.model, result, *truth) == "right", seed
            confirmed += "exact" in [stage.name for stage in result.stages]
    assert confirmed > 100


@pytest.mark.parametrize(
    "twin", [copy.copy, copy.deepcopy, lambda lp: pickle.loads(pickle.dumps(lp))]
)
def test_a_copy_goes_its_own_way(twin):
    lp = Solver(transport_model(6, 10))
    assert lp.solve().objective == lp.solve().objective
    other = twin(lp)
    other.delete_rows(slice(12, None))
    assert_as_cold(other.solve(), other.model)
    lp.add_rows(np.ones(100), lower=500)
    assert_as_cold(lp.solve(), lp.model)


def test_ctrl_c_at_any_call_leaves_the_solver_usable():
    def interrupt_at(count):
        calls = iter(range(count))

        def profile(frame, event, _):
            # A generator that is being discarded cannot raise.
            is_plain = not frame.f_code.co_flags & inspect.CO_GENERATOR
            if is_plain and event in ("call", "c_return") and next(calls, None) is None:
                sys.setprofile(None)
                raise KeyboardInterrupt

        sys.setprofile(profile)

    for count in range(0, 400, 3):
        lp = Solver(WORKSHOP)
        assert lp.solve().objective == lp.solve().objective
        try:
            interrupt_at(count)
            lp.add_columns(200, np.ones(M), upper=1)
            lp.delete_rows(0)
            lp.solve()
            sys.setprofile(None)
        except KeyboardInterrupt:
            pass
        assert_as_cold(lp.solve(), lp.model, count)


def test_warnings_name_the_line_of_the_caller():
    several = adaptive.read(INSTANCES / "three-objectives.lp")
    for call in (
        lambda: Solver(several),
        lambda: solve(several),
        lambda: solve(WORKSHOP, start=[1e6] * N),
        lambda: Solver(WORKSHOP.replace(integer=True)).solve(start=[0.5] * N),
    ):
        with pytest.warns(UserWarning, match="objectives|start") as caught:
            call()
        [warning] = caught
        assert (warning.filename, warning.lineno) == (__file__, call.__code__.co_firstlineno)
