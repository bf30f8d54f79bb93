"""What the readers have to say. They know places as offsets in the text; lines come last."""

from collections import Counter
from collections.abc import Callable

from adaptive.core.text import LONGEST_QUOTE, printable, quote


class Fault(Exception):
    """The text cannot be read at offset `at`; None stands for the whole file."""

    def __init__(self, at: int | None, cause: str) -> None:
        super().__init__(at, cause)
        self.at = at
        self.cause = cause


class Notes:
    """Warnings, one of each kind: the first case, and how many there are."""

    def __init__(self) -> None:
        self._first: dict[str, tuple[int, str]] = {}
        self._counts: Counter[str] = Counter()
        self._doubts: set[str] = set()

    @property
    def has_warnings(self) -> bool:
        """Tell if there is any but the doubts."""
        return not self._doubts.issuperset(self._first)

    def add(self, at: int, kind: str, name: str | bytes = "", count: int = 1) -> None:
        """Note `count` cases. `kind` is the message, with {} for the quoted `name`."""
        if kind not in self._first:
            self._first[kind] = int(at), kind.format(quote(name))
        self._counts[kind] += count

    def doubt(self, at: int, kind: str, message: str) -> None:
        """Note something legal that was probably not meant. The warning will quote its line."""
        self._first.setdefault(kind, (int(at), message))
        self._counts[kind] += 1
        self._doubts.add(kind)

    def update(self, other: "Notes") -> None:
        """Take over the cases of `other`."""
        self._first = other._first | self._first
        self._counts += other._counts
        self._doubts |= other._doubts

    def move(self, moved: Callable[[int], int]) -> None:
        """Turn the offsets into those of another text."""
        self._first = {kind: (moved(at), message) for kind, (at, message) in self._first.items()}

    def messages(self, text: bytes) -> list[tuple[int, str]]:
        """Return the offset and the message of each kind, in the order of the text."""
        return sorted(
            (at, message + self._others(kind) + self._line(kind, text))
            for kind, (at, message) in self._first.items()
        )

    def _line(self, kind: str, text: bytes) -> str:
        is_quoted = kind in self._doubts
        return f"; the line is: {excerpt(text, self._first[kind][0]).strip()}" if is_quoted else ""

    def _others(self, kind: str) -> str:
        others = self._counts[kind] - 1
        return f" (and {others:,} more like it)" if others else ""


def line_of(text: bytes, at: int) -> int:
    """Return the line, from 1, of an offset. The end of the text is on its last line."""
    return text.count(b"\n", 0, max(0, min(at, len(text) - 1))) + 1


def excerpt(text: bytes, at: int) -> str:
    """Return the line of an offset, or the part of a long one that is near it, safe to print."""
    at = max(0, min(at, len(text) - 1))
    start, end = text.rfind(b"\n", 0, at) + 1, text.find(b"\n", at)
    end = len(text) if end < 0 else end
    first = max(start, min(at - LONGEST_QUOTE, end - 2 * LONGEST_QUOTE))
    last = min(end, first + 2 * LONGEST_QUOTE)
    shown = printable(text[first:last].decode(errors="ignore").expandtabs(1).rstrip())
    return "..." * (first > start) + shown + "..." * (last < end)
