"""The list of remedies, in parts and with entries of the tests' own."""

import pytest
from helpers import INF, assert_proven, transport_model

from adaptive import Model
from adaptive.core.answer import Note
from adaptive.core.limits import Limits, Stopped
from adaptive.core.options import Options
from adaptive.lp.driver import REMEDIES
from adaptive.lp.float_driver import COLD, FAR_BOUNDS, IN_FLOATS, Remedy, Solve

MODEL = transport_model(0, 8)


def run(remedies, model=MODEL, **fields):
    return Solve(model, Options(), Limits(Options()), **fields).run(remedies)


def test_each_entry_that_applies_to_a_cold_start_can_solve_alone():
    optimum = run(REMEDIES).objective
    answers = [run([remedy]) for remedy in REMEDIES]
    solved = [answer for answer in answers if answer.status == "optimal"]
    assert len(solved) >= 5  # presolved or cold, looser rows, and fractions
    assert [answer.objective for answer in solved] == pytest.approx([optimum] * len(solved))
    assert {answer.status for answer in answers} == {"optimal", "numerical_trouble"}
    assert Note.IN_FRACTIONS in answers[-1].notes


def test_the_entries_after_an_answer_are_not_tried():
    tried = []
    assert_proven(MODEL, run([Remedy(tried.append), COLD, Remedy(pytest.fail)]))
    assert len(tried) == 1


def test_a_far_bound_that_is_needed_begins_the_list_again():
    model, seen = Model([-1, 1], [[1, 1]], 1.5, INF, 0, 1e9), []
    note = Remedy(lambda solve: seen.append(solve.model.upper.tolist()))
    assert run([note, COLD, FAR_BOUNDS], model).objective == -1e9
    assert seen == [[INF, INF], [1e9, INF]]


def test_a_stop_ends_the_list_or_the_larger_method():
    def stop(_):
        raise Stopped("time_limit")

    assert run([Remedy(stop), *IN_FLOATS]).status == "time_limit"
    with pytest.raises(Stopped):
        run([Remedy(stop), *IN_FLOATS], is_inner=True)
