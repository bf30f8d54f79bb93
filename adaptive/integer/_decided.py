"""A verdict that ends a search from within."""

from adaptive.core.answer import Answer


class Decided(Exception):
    """The verdict has come from elsewhere than the search."""

    def __init__(self, result: Answer) -> None:
        super().__init__(result.status)
        self.result = result
