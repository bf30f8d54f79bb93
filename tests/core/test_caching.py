import threading

from adaptive.core.caching import cached_property


class Waiting:
    def __init__(self, wait=lambda: None):
        self.wait, self.calls = wait, 0

    @cached_property
    def value(self):
        self.wait()
        self.calls += 1
        return [self.calls]


def test_each_instance_computes_once():
    first, second = Waiting(), Waiting()
    assert first.value is first.value
    assert first.value is not second.value
    assert (first.calls, second.calls) == (1, 1)


def test_one_instance_does_not_wait_for_another():
    """A lock that a second thread waits for here is one that a forked child would never get."""
    both_inside = threading.Barrier(2, timeout=30)
    first, second = Waiting(both_inside.wait), Waiting(both_inside.wait)
    thread = threading.Thread(target=lambda: first.value)
    thread.start()
    assert second.value == [1]
    thread.join()
