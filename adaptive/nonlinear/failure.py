"""How a descent ends without an optimum."""

from adaptive.core.limits import Stopped
from adaptive.core.result import Status


class Failure(Stopped):
    """A stop that no limit has caused, with the words for its cause."""

    def __init__(self, status: Status, cause: str) -> None:
        super().__init__(status)
        self.cause = cause
