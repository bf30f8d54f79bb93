"""Integer proofs beside the floating-point search: their times, their sizes and their checks.

Usage: proofs.py SET, a directory of model files.
"""

import json
import subprocess
import sys
from pathlib import Path
from statistics import geometric_mean
from tempfile import TemporaryDirectory
from time import perf_counter

from adaptive.bench.files import model_files

LIMIT = 120  # seconds
ADAPTIVE = [sys.executable, "-m", "adaptive"]


def timed(*arguments: str | Path) -> tuple[float, dict]:
    """Return the seconds of a whole command, and its record."""
    began = perf_counter()
    ran = subprocess.run([*ADAPTIVE, *arguments, "--json"], capture_output=True)
    return perf_counter() - began, json.loads(ran.stdout)


def main(folder: str) -> None:
    print(f"{'model':20}{'floats':>8}{'exact':>8}{'check':>8}{'steps':>10}{'cuts':>7}{'kB':>8}")
    paths, ratios = model_files([folder]), []
    for path in paths:
        solve = "solve", path, "--threads=1", f"--time-limit={LIMIT}"
        with TemporaryDirectory() as scratch:
            proof = Path(scratch, "proof.json")
            floats, _ = timed(*solve)
            exact, record = timed(*solve, "--exact", "-o", proof)
            check, verdict = timed("check", path, proof, "--tolerance=0")
            size = proof.stat().st_size
        certificate = record.get("certificate") or {"tree": (), "cuts": ()}
        if verdict["status"] == "valid" and verdict["gap"] == 0:
            ratios.append((exact / floats, check / exact))
        print(
            f"{Path(path).name:20}{floats:8.2f}{exact:8.2f}{check:8.2f}"
            f"{len(certificate['tree']):10,}{len(certificate['cuts']):7,}{size // 1000:8,}"
            f"  {record['status']} {record['objective']}, {verdict['status']}",
            flush=True,
        )
    slower, checked = (geometric_mean(column) for column in zip(*ratios, strict=True))
    print(f"{len(ratios)} of {len(paths)} proven within {LIMIT} s, and accepted")
    print(f"Geometric means: exact over floats {slower:.1f}, check over exact {checked:.2f}")


if __name__ == "__main__":
    main(*sys.argv[1:])
