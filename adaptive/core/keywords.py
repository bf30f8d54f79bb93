"""The checks of a keyword's type, and the name by which a message calls it."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from numbers import Integral, Real
from typing import Any

YES_OR_NO = {
    **dict.fromkeys(("true", "yes", "on", "t", "y", "1"), True),
    **dict.fromkeys(("false", "no", "off", "f", "n", "0"), False),
}
_FLAGS = {"minimize": "min", "maximize": "max"}  # where they differ from the keywords
_names_flags = ContextVar("names_flags", default=False)


@contextmanager
def naming_flags() -> Iterator[None]:
    """Within it, messages are for a user of the command line."""
    token = _names_flags.set(True)
    try:
        yield
    finally:
        _names_flags.reset(token)


def spelled(keyword: str, *values: str | bool) -> str:
    """Write an option as its user does: `relax=True` or `--relax`. Several values are a choice."""
    if not _names_flags.get():
        texts = [f'"{value}"' if isinstance(value, str) else str(value) for value in values]
        return f"{keyword}={_either(texts)}" if values else keyword
    flag = _FLAGS.get(keyword, keyword.replace("_", "-"))
    if words := [value for value in values if isinstance(value, str)]:
        return f"--{flag} {_either(words)}"
    return f"--no-{flag}" if False in values else f"--{flag}"


def _either(words: list[str]) -> str:
    return " or ".join(filter(None, (", ".join(words[:-1]), words[-1])))


def bad_value(keyword: str, wanted: str, value: object) -> ValueError:
    return ValueError(f"{spelled(keyword)} must be {wanted}, not {value!r:.60}")


def is_boolean(value: object) -> bool:
    """NumPy's count too, though `adaptive --help` must not load it."""
    kind = getattr(getattr(value, "dtype", None), "kind", None)
    return isinstance(value, bool) or (kind == "b" and getattr(value, "ndim", None) == 0)


def is_switch(value: object) -> bool:
    return is_boolean(value) or (isinstance(value, Real) and value in (0, 1))


def checked_switch(keyword: str, value: object, is_off_by_default: bool = True) -> bool:
    """None leaves a switch off, but is too vague to turn one off."""
    if not (is_switch(value) or (value is None and is_off_by_default)):
        raise bad_value(keyword, "True or False", value)
    return bool(value)


def is_amount(value: Any, kind: type, least: int = 0) -> bool:
    return not isinstance(value, bool) and isinstance(value, kind) and bool(least <= value)  # type: ignore[operator]


def check_amount(keyword: str, value: object, kind: type, least: int = 0) -> None:
    """`kind` is `Real` or `Integral`. None passes."""
    if value is not None and not is_amount(value, kind, least):
        noun = "a whole number" if kind is Integral else "a number"
        raise bad_value(keyword, f"{noun}, {least} or more", value)


def check_choice(keyword: str, value: object, choices: tuple[str, ...]) -> None:
    if not (isinstance(value, str) and value in choices):
        raise bad_value(keyword, f"one of {', '.join(choices)}", value)


def check_function(keyword: str, value: object) -> None:
    """None passes."""
    if not (value is None or callable(value)):
        raise bad_value(keyword, "a function", value)
