"""Names and numbers as messages show them."""

LONGEST_QUOTE = 60


def printable(text: str) -> str:
    """Escape the characters that a terminal would obey or hide."""
    return "".join(char if char.isprintable() else ascii(char)[1:-1] for char in text)


def quote(word: str | bytes) -> str:
    """Return a piece of a file in a form that is short and safe to print."""
    if isinstance(word, bytes):
        word = word[: 8 * LONGEST_QUOTE].decode(errors="replace")
    ellipsis = "..." if len(word) > LONGEST_QUOTE else ""
    return f"'{printable(word[:LONGEST_QUOTE])}{ellipsis}'"


def number(value: float | None, digits: int = 12) -> str:
    return "-" if value is None else f"{value + 0.0:.{digits}g}"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"
