"""`Solver`: whatever it has been through, it must answer as a cold solve of its model does."""

from collections import Counter

import awkward
import numpy as np
import pytest
from helpers import (
    assert_as_cold,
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
from adaptive import Model, Solver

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
