"""A series of loops is left and taken up again, and loses nothing by it."""

import pytest

from adaptive.core.limits import Limits, Stopped
from adaptive.core.options import Options
from adaptive.core.tasks import Run, Task
from adaptive.core.turns import Turn


class Countdown:
    def __init__(self, left):
        self.left = left

    def run(self, count):
        made = min(count, self.left)
        self.left -= made
        return int(self.left == 0), made


def two_loops(patience, ended):
    try:
        first = yield Run(Countdown(50), "first", dict, patience)
        return first, (yield Run(Countdown(20), "second", dict, patience))
    finally:
        ended.append(True)


@pytest.mark.parametrize("work", [1, 7, 50, 1000])
@pytest.mark.parametrize(("patience", "outcomes", "first"), [(99, (1, 1), 50), (30, (0, 1), 30)])
def test_turns_of_any_length_take_the_same_course(work, patience, outcomes, first):
    limits, turns = Limits(Options()), 0
    task = Task(two_loops(patience, []), limits)
    while not task.is_over:
        task.advance(Turn(task, work))
        turns += 1
        assert limits.iterations == min(turns * work, first + 20)
    assert task.result == outcomes
    assert [stage[:2] for stage in limits.log.stages()] == [("first", first), ("second", 20)]


def test_a_limit_closes_the_steps():
    task = Task(two_loops(99, ended := []), Limits(Options(max_iter=60)))
    with pytest.raises(Stopped):
        task.finish()
    assert ended
