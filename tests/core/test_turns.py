"""The loop above the methods, with methods and policies of the tests' own."""

import threading
import time

import pytest

from adaptive.core.answer import Answer
from adaptive.core.turns import Join, Turn, take_turns


class Counter:
    """It holds its work as a bound, and has a verdict once that reaches `needed`."""

    def __init__(self, needed):
        self.needed, self.work, self.threads = needed, 0, []

    def advance(self, turn):
        self.work += turn.work
        self.threads.append(threading.current_thread())

    def held(self):
        assert threading.current_thread() is threading.main_thread()
        yield Answer(
            status="optimal" if self.work >= self.needed else "interrupted", bound=self.work
        )


class Endless:
    has_ended = False

    def advance(self, turn):
        while not turn.is_halted:
            time.sleep(0.001)
        self.has_ended = True
        raise TimeoutError

    def held(self):
        pytest.fail("a halted turn holds nothing")


def run(policy):
    seen = []

    def take_in(held):
        seen.append(held.bound)
        return held if held.status == "optimal" else None

    return take_turns(policy, take_in), seen


def test_the_first_verdict_ends_the_turns():
    slow, quick = Counter(100), Counter(20)
    answer, seen = run([Turn(slow, 1), Turn(quick, 10)] * 5)
    assert (answer.bound, seen, slow.work) == (20, [1, 10, 2, 20], 2)


def test_turns_that_run_out_give_no_answer():
    assert run([Turn(Counter(5), 1)]) == (None, [1])


def test_a_thread_is_heard_only_where_it_is_joined():
    here, there = Counter(100), Counter(7)
    turn = Turn(there, 7, beside=True)
    answer, seen = run([turn, Turn(here, 1), Turn(here, 1), Join(turn), Turn(here, 1)])
    assert (answer.bound, seen) == (7, [1, 2, 7])
    assert there.threads != here.threads[:1]


@pytest.mark.parametrize("ending", ["verdict", "halt", "error"])
def test_no_thread_outlives_the_loop(ending):
    turn = Turn(endless := Endless(), beside=True)
    if ending == "error":
        with pytest.raises(TypeError):
            run([turn, Turn(Counter(1), None)])
    else:
        run([turn, Turn(Counter(1), 1) if ending == "verdict" else Join(turn, halts=True)])
    assert endless.has_ended


def test_an_error_on_a_thread_comes_out_at_the_join():
    turn = Turn(Counter(1), None, beside=True)
    with pytest.raises(TypeError):
        run([turn, Join(turn)])
