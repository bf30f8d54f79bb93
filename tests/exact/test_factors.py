import random

import numpy as np
import pytest
from flint import fmpq, fmpq_mat

from adaptive import Model
from adaptive.core.support import AT_LOWER, IN_SUPPORT
from adaptive.exact.factors import Factors, Singular
from adaptive.exact.form import exact_form
from adaptive.exact.modular import primes
from adaptive.exact.vertex import regular_vertex


def no_limit():
    pass


def random_line(rng, size, digits, density):
    def number():
        return fmpq(rng.choice([-1, 1]) * rng.randint(1, 10**digits), rng.randint(1, 10**digits))

    return {k: number() for k in range(size) if rng.random() < density}


def dense(lines, size):
    return fmpq_mat(len(lines), size, [line.get(k, 0) for line in lines for k in range(size)])


@pytest.mark.parametrize("digits", [0, 2, 40])
def test_solves_leave_no_residual_and_dependent_columns_are_named(digits):
    ranks = set()
    for seed in range(60):
        rng = random.Random(seed)
        size = rng.randint(1, 10)
        columns = [random_line(rng, size, digits, rng.uniform(0.3, 1)) for _ in range(size)]
        rank = dense(columns, size).rank()
        ranks.add(size - rank)
        if rank < size:
            with pytest.raises(Singular) as caught:
                Factors(columns, False, no_limit)
            assert len(caught.value.positions) == size - rank, seed
            for position, row in zip(caught.value.positions, caught.value.rows, strict=True):
                columns[position] = {row: fmpq(-1)}
        factors, matrix = Factors(columns, False, no_limit), dense(columns, size)
        side = random_line(rng, size, rng.choice([0, 60]), rng.random())
        assert fmpq_mat([factors.solve(side)]) * matrix == dense([side], size), seed
        u = fmpq_mat([factors.solve_transposed(side)])
        assert u * matrix.transpose() == dense([side], size), seed
    assert ranks >= {0, 1}


def test_a_prime_that_divides_the_determinant():
    prime = next(primes())
    columns = [{0: fmpq(1), 1: fmpq(1)}, {0: fmpq(1), 1: fmpq(1 + prime)}]
    assert Factors(columns, True, no_limit).solve({1: fmpq(1)}) == [fmpq(-1, prime), fmpq(1, prime)]


def test_a_solution_whose_first_digits_look_like_a_short_one():
    long = 1 + next(primes()) ** 20
    columns = [{0: fmpq(1), 1: fmpq(1)}, {0: fmpq(1), 1: fmpq(2)}]
    side = {0: fmpq(long + 1), 1: fmpq(long + 2)}
    assert Factors(columns, True, no_limit).solve(side) == [long, 1]


def test_a_singular_support_keeps_its_independent_columns():
    form = exact_form(Model([1, 1], [[0.1, 0.3], [0.7, 2.1]], 1), no_limit)
    places = np.array([IN_SUPPORT, IN_SUPPORT, AT_LOWER, AT_LOWER], np.int8)
    column, activity = regular_vertex(form, places, no_limit).support
    assert column < 2 <= activity
