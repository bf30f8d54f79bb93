"""Parse a solution file: our `.json`, or the `.sol` of one of several solvers."""

import json
import re
from collections import Counter
from collections.abc import Sequence
from typing import Any, TypeGuard, get_args

from flint import fmpq, fmpz

from adaptive.core.certificate import VERSION as CERTIFICATE_VERSION
from adaptive.core.certificate import Certificate
from adaptive.core.conditions import has_conditions
from adaptive.core.model import Model
from adaptive.core.parsed_solution import ParsedSolution, Vector, is_rounding_of
from adaptive.core.result import Status
from adaptive.core.text import quote
from adaptive.io.solutions.sol_styles import is_record, sol_listing
from adaptive.io.text.messages import Fault, Notes
from adaptive.io.text.parsing import parse_source
from adaptive.io.text.source import Source
from adaptive.io.text.values import parse_number

_RATIO = re.compile(r"(-?\d+)(?:/(0*[1-9]\d*))?", re.ASCII)


def read_solution(source: Source, model: Model) -> ParsedSolution:
    """Errors are those of `read`. The kind of file is told by content."""

    def parse(text: bytes, notes: Notes) -> ParsedSolution:
        return _from_json(text, model) if is_record(text) else _from_sol(text, model, notes)

    return parse_source(source, parse)


def recorded_plan(text: bytes, model: Model) -> dict[str, fmpq] | None:
    """Return a record's `x` by name, exact if it has that. The rest may be another model's."""
    record = _record(text)
    fields = record["exact"] if (record.get("exact") or {}).get("x") else record
    x = _vector(fields, "x", model.column_names)
    if x is None:
        return None
    return {name: v for name, v in zip(model.column_names, x, strict=True) if name in fields["x"]}


def _from_sol(text: bytes, model: Model, notes: Notes) -> ParsedSolution:
    values, stated = sol_listing(text, model, notes)
    return ParsedSolution(
        x=[fmpq(*values.get(name, 0).as_integer_ratio()) for name in model.column_names],
        left_out=len(model.column_names) - len(values),
        objective=_decimal(*stated) if stated else None,
    )


def _decimal(word: str, at: int | None) -> fmpq:
    return fmpq(*parse_number(word, at).as_integer_ratio())


def _from_json(text: bytes, model: Model) -> ParsedSolution:
    record = _record(text)
    status, exact = record["status"], record.get("exact") or {}
    ray_names = model.row_names if status == "infeasible" else model.column_names

    def vector(key: str, names: Sequence[str]) -> Vector | None:
        return _truer(key, _vector(record, key, names), _vector(exact, key, names))

    objectives = (_scalar(part, "objective") for part in (record, exact))
    objective = _truer("objective", *(None if value is None else [value] for value in objectives))
    is_searched = bool(model.integer.any()) or has_conditions(model)
    x = vector("x", model.column_names)
    return ParsedSolution(
        status=status,
        sense=record.get("sense"),
        relaxed=record.get("relaxed") is True,
        by_search=record.get("method") == "ellipsoid"
        or (isinstance(record.get("nodes"), fmpq) and is_searched),
        rounded=bool(exact),
        x=x,
        has_exact_plan=exact.get("x") is not None,
        left_out=0 if x is None else len(x) - len(exact.get("x") or record.get("x") or ()),
        objective=objective[0] if objective else None,
        bound=_scalar(record, "bound"),
        duals=vector("duals", model.row_names),
        reduced_costs=_vector(record, "reduced_costs", model.column_names),
        ray=vector("ray", ray_names),
        certificate=_certificate(record.get("certificate")),
        unverified=tuple(key for key in ("sensitivity", "conflict") if record.get(key)),
    )


def _certificate(given: Any) -> Certificate | None:
    """What its steps say is for the check to judge."""
    if given is None:
        return None
    if not isinstance(given, dict):
        raise Fault(None, "`certificate` must be an object")
    if not isinstance(version := given.get("version"), fmpq) or version != CERTIFICATE_VERSION:
        found = f"version {quote(str(version))}" if "version" in given else "no version"
        raise Fault(None, f"the certificate has {found}; we read version {CERTIFICATE_VERSION}")
    cuts, tree = given.get("cuts"), given.get("tree")
    if not (isinstance(cuts, list) and all(map(_is_texts, cuts)) and _is_texts(tree)):
        raise Fault(None, "the certificate's `tree`, and each of its `cuts`, must list strings")
    return Certificate(cuts, tree)


def _is_texts(value: Any) -> TypeGuard[list[str]]:
    return isinstance(value, list) and all(isinstance(item, str) for item in value)


def _record(text: bytes) -> dict[str, Any]:
    def number(word: str) -> fmpq:
        return _decimal(word, None)

    numbers: dict[str, Any] = dict.fromkeys(("parse_float", "parse_int", "parse_constant"), number)
    try:
        record: dict[str, Any] = json.loads(text, object_pairs_hook=_without_repeats, **numbers)
    except json.JSONDecodeError as error:
        cause = "it holds more than one record" if error.msg == "Extra data" else error.msg
        raise Fault(len(error.doc[: error.pos].encode()), f"bad JSON: {cause}") from None
    except RecursionError:
        raise Fault(None, "bad JSON: it is nested too deeply") from None
    if record.get("status") not in get_args(Status):
        found = f"its status is {quote(str(record['status']))}" if "status" in record else None
        raise Fault(None, f"this is no result of `adaptive solve`: {found or 'it has no status'}")
    if record.get("sense") not in ("min", "max", None):
        raise Fault(None, "`sense` must be min or max")
    if not isinstance(record.get("exact"), dict | None):
        raise Fault(None, "`exact` must be an object")
    return record


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    """Readers differ on which of two values counts, so the one checked might not be used."""
    members = dict(pairs)
    if len(members) < len(pairs):
        [(name, _)] = Counter(name for name, _ in pairs).most_common(1)
        raise Fault(None, f"there is a second value for {quote(name)}")
    return members


def _truer(key: str, floats: Vector | None, exact: Vector | None) -> Vector | None:
    """The exact values are the ones checked, so the floats beside them must say the same."""
    if floats is None or exact is None:
        return floats if exact is None else exact
    if not all(map(is_rounding_of, floats, exact)):
        raise Contradiction(f"`{key}` differs from its exact value")
    return exact


class Contradiction(Exception):
    """A readable file disagrees with itself."""


def _scalar(fields: dict[str, Any], key: str) -> fmpq | None:
    return None if fields.get(key) is None else _number(fields[key], key)


def _number(value: Any, key: str) -> fmpq:
    if isinstance(value, fmpq):
        return value
    if isinstance(value, str) and (ratio := _RATIO.fullmatch(value)):
        return fmpq(fmpz(ratio[1]), fmpz(ratio[2] or 1))
    raise Fault(None, f"`{key}` must hold numbers, not {quote(str(value))}")


def _vector(fields: dict[str, Any], key: str, names: Sequence[str]) -> Vector | None:
    given = fields.get(key)
    if given is None:
        return None
    if not isinstance(given, dict):
        raise Fault(None, f"`{key}` must give values by name")
    for name in sorted(given.keys() - set(names)):
        raise Fault(None, f"`{key}` names {quote(name)}, which the model lacks")
    return [_number(given.get(name, "0"), key) for name in names]
