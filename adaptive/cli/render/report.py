"""A model and its result as text."""

from adaptive.core.conditions import condition_counts
from adaptive.core.model import Model
from adaptive.core.options import Options
from adaptive.core.text import counted, number, printable
from adaptive.io import source_name
from adaptive.io.solutions.writer import Record

_WIDEST_NAME = 40  # one long name must not push all the values away
_LONGEST_FRACTION = 50  # a longer one is for --json


def size(file: str, model: Model, options: Options) -> str:
    (rows, columns), relax = model.shape, options.relax
    parts = [
        "maximise" if (options.sense or model.sense) == "max" else "minimise",
        counted(rows, "row"),
        counted(columns, "column"),
        counted(model.matrix.nonzeros, "non-zero"),
    ]
    if model.integer.any():
        parts.append(counted(int(model.integer.sum()), "integer column") + " relaxed" * relax)
    parts += [phrase + " dropped" * relax for phrase in condition_counts(model)]
    return f"{file}: {', '.join(parts)}"


def brief(record: Record, named: bool) -> str:
    words = [f"{source_name(record['model'])}:"] if named else []
    words.append(record["status"])
    if _has_objective(record):
        words.append(number(record["objective"]))
    return " ".join(words) + _stats(record)


def full(record: Record, analysis: str | None = None) -> str:
    """An analysis takes the place of the values, or of the ray."""
    exact = record.get("exact", {})
    facts = {"Status": record["status"]}
    if record["message"]:
        facts["Reason"] = printable(record["message"])
    if _has_objective(record):
        facts["Objective"] = _value(record["objective"], exact.get("objective"))
    if record["bound"] is not None and record["status"] != "optimal":
        facts["Bound"] = number(record["bound"])
        if _has_objective(record):
            facts["Gap"] = _gap(record["objective"], record["bound"])
    if record["nodes"] is not None:
        facts["Nodes"] = f"{record['nodes']:,}"
    if certificate := record.get("certificate"):
        sizes = counted(len(certificate["tree"]), "step"), counted(len(certificate["cuts"]), "cut")
        facts["Proof"] = " and ".join(sizes)
    if record["iterations"] is not None:
        facts["Iterations"] = f"{record['iterations']:,} in {record['seconds']['solve']:.3f} s"
    lines = ["", *(f"{label + ':':12}{fact}" for label, fact in facts.items())]
    if analysis:
        lines += ["", analysis]
    elif record["status"] == "unbounded":
        lines += _values("The objective improves for ever along", record["ray"])
    elif record["ray"] is not None:
        lines += _values("These multiples of rows add up to a contradiction", record["ray"])
    elif record["x"]:
        lines += _values("Non-zero values", record["x"], exact.get("x"))
    return "\n".join(lines) + _stats(record)


def _stats(record: Record) -> str:
    if "stats" not in record:
        return ""
    from adaptive.cli.render.stats import stats_text

    return f"\n\n{stats_text(record)}"


def _gap(objective: float, bound: float) -> str:
    gap = abs(bound - objective)
    return number(gap, 4) + (f" ({number(100 * gap / abs(objective), 3)}%)" if objective else "")


def _has_objective(record: Record) -> bool:
    """An unbounded model has a plan too, but its objective would mislead."""
    return record["objective"] is not None and record["status"] != "unbounded"


def _values(title: str, values: dict[str, float], exact: dict[str, str] | None = None) -> list[str]:
    shown = [
        (printable(name), _value(value, exact[name] if exact else None))
        for name, value in values.items()
        if value
    ]
    if not shown:
        return ["", "Every value is zero."]
    width = min(max(len(name) for name, _ in shown), _WIDEST_NAME)
    return ["", f"{title}:", *(f"  {name:{width}}  {text}" for name, text in shown)]


def _value(value: float, exact: str | None) -> str:
    """Give the exact value too, where it says more."""
    text = number(value)
    if exact is None or exact == text or len(exact) > _LONGEST_FRACTION:
        return text
    return f"{text}  (exactly {exact})"
