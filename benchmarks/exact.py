"""Whole `--exact` commands, each verified by `check --tolerance 0`, beside QSopt_ex if it is there.

Usage: exact.py SET..., directories of .mps.gz files.
"""

import gzip
import json
import re
import shutil
import subprocess
import sys
from pathlib import Path
from statistics import geometric_mean
from tempfile import TemporaryDirectory
from time import perf_counter
from typing import NamedTuple

from flint import fmpq

import adaptive
from adaptive.core.decimals import exact_numbers

LIMIT = 60  # seconds
ADAPTIVE = [sys.executable, "-m", "adaptive"]


class Run(NamedTuple):
    seconds: float
    verdict: tuple[str, fmpq | None] | None  # the status and the optimum


def seconds_of(*command: str | Path) -> float:
    began = perf_counter()
    try:
        subprocess.run(command, capture_output=True, timeout=LIMIT)
    except subprocess.TimeoutExpired:
        return LIMIT
    return perf_counter() - began


def ours(model: Path, answer: Path) -> Run:
    seconds = seconds_of(*ADAPTIVE, "solve", model, "--exact", "--quiet", "-o", answer)
    if not answer.exists():
        return Run(seconds, None)
    record = json.loads(answer.read_text())
    optimum = record.get("exact", {}).get("objective")
    return Run(seconds, (record["status"], optimum and fmpq(optimum)))


def qsopt(model: Path, answer: Path) -> Run:
    """Its value leaves out the objective's constant."""
    seconds = seconds_of("esolver", "-O", answer, model)
    text = answer.read_text() if answer.exists() else ""
    if value := re.search(r"Value = (\S+)", text):
        constant = exact_numbers(adaptive.read(model)).constant
        return Run(seconds, ("optimal", fmpq(value[1]) + fmpq(*constant.as_integer_ratio())))
    return Run(seconds, ("infeasible", None) if "INFEASIBLE" in text else None)


def measure(packed: Path) -> tuple[Run, bool, Run]:
    """Return our run, whether it passed the check, and that of QSopt_ex."""
    with TemporaryDirectory() as folder:
        model, answer = Path(folder, packed.stem), Path(folder, "answer.json")
        model.write_bytes(gzip.decompress(packed.read_bytes()))
        own = ours(model, answer)
        check = [*ADAPTIVE, "check", model, answer, "--tolerance", "0"]
        is_valid = subprocess.run(check, capture_output=True).returncode == 0
        has_rival = shutil.which("esolver") is not None
        return own, is_valid, qsopt(model, Path(folder, "q.sol")) if has_rival else Run(0, None)


def report(folder: Path) -> None:
    paths, proven, pairs = sorted(folder.glob("*.mps.gz")), 0, []
    for path in paths:
        own, is_valid, rival = measure(path)
        proven += is_valid
        opinion = "agrees" if rival.verdict == own.verdict else "DIFFERS"
        if rival.verdict is None:
            opinion = "no answer"
        elif own.verdict is not None:
            pairs.append((own.seconds, rival.seconds))
        print(
            f"{path.name:20}{own.seconds:6.2f} s  {'proven' if is_valid else 'NOT PROVEN':10}"
            f"  QSopt_ex {rival.seconds:6.2f} s  {opinion}",
            flush=True,
        )
    print(f"{folder.name}: {proven} of {len(paths)} proven within {LIMIT} s")
    if pairs:
        total = sum(own for own, _ in pairs) / sum(rival for _, rival in pairs)
        mean = geometric_mean(own / rival for own, rival in pairs)
        print(f"Time over QSopt_ex's, on {len(pairs)} models: total {total:.2f}, mean {mean:.2f}")


if __name__ == "__main__":
    for argument in sys.argv[1:]:
        report(Path(argument))
