"""Options that come through a library, where they may be text that was meant for a command."""

from collections.abc import Mapping
from contextlib import suppress
from numbers import Integral
from typing import Any

from adaptive.core.keywords import YES_OR_NO, bad_value, check_amount, checked_switch
from adaptive.core.options import AMOUNTS, SWITCHES


def read_settings(given: Mapping[str, Any], aliases: Mapping[str, str]) -> dict[str, Any]:
    """Return keywords for `solve`. An error names an option as it was given."""
    settings = {}
    for name, value in given.items():
        keyword = aliases.get(name, name)
        if keyword in AMOUNTS:
            settings[keyword] = read_amount(name, value, *AMOUNTS[keyword])
        elif keyword not in SWITCHES:
            settings[keyword] = _read_word(value) if keyword == "log" else value
        elif value is not None:
            settings[keyword] = read_switch(name, value)
    return settings


def read_switch(name: str, value: object) -> bool:
    if isinstance(value := _read_word(value), str):
        raise bad_value(name, "true or false, yes or no, on or off, or 1 or 0", value)
    return checked_switch(name, value)


def read_verbosity(name: str, value: object) -> bool:
    """Other solvers take a level, and ours has one log."""
    return bool(value) if isinstance(value, Integral) else read_switch(name, value)


def read_amount(name: str, value: Any, kind: type, least: int = 0) -> Any:
    if isinstance(value, str):
        with suppress(ValueError):
            value = float(value)
    if kind is Integral and isinstance(value, float) and value.is_integer():
        value = int(value)
    check_amount(name, value, kind, least)
    return value


def _read_word(value: object) -> object:
    return YES_OR_NO.get(value.strip().lower(), value) if isinstance(value, str) else value
