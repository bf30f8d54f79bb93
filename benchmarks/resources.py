"""Reading speed, memory, growth with size, and start-up time, each beside HiGHS's.

Usage: resources.py MODELS, a directory that holds the sets netlib and kennington.
"""

import compileall
import subprocess
import sys
import tempfile
import warnings
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from statistics import median
from time import perf_counter

import highspy
import numpy as np

import adaptive
from adaptive.bench.files import model_files
from adaptive.io import read_bytes

ADAPTIVE = [str(Path(sys.executable).with_name("adaptive")), "solve"]
HIGHS = "import sys, highspy; h = highspy.Highs(); h.readModel(sys.argv[1]); h.run()"
READ_AND_PRESOLVE = """
import sys, time, adaptive.io.mps.reader
from adaptive.presolve.schedule import presolve
peak = lambda: int(open("/proc/self/status").read().split("VmHWM:")[1].split()[0]) / 1024
before, began = peak(), time.perf_counter()
presolve(adaptive.read(sys.argv[1]))
print(time.perf_counter() - began, peak() - before)
"""
# A child's peak starts from its parent's size, so a small process must be the parent.
PEAK = """
import resource, subprocess, sys
subprocess.run(sys.argv[1:], stdout=subprocess.DEVNULL, check=True)
print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / 1024)
"""


def seconds(action: Callable[[], object]) -> float:
    began = perf_counter()
    action()
    return perf_counter() - began


def in_turn(rounds: int, *actions: Callable[[], object]) -> list[Sequence[float]]:
    """Return the times of each action."""
    return list(zip(*([seconds(action) for action in actions] for _ in range(rounds)), strict=True))


def python(code: str, *arguments: object) -> list[float]:
    command = [sys.executable, "-c", code, *map(str, arguments)]
    return list(map(float, subprocess.check_output(command).split()))


def highs_read(path: Path) -> None:
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.readModel(str(path))


def unpacked(path: Path, folder: Path) -> Path:
    plain = folder / path.stem
    plain.write_bytes(read_bytes(path))
    return plain


def show(subject: str, ours: float, theirs: float, unit: str) -> None:
    print(f"{subject}: {ours:.3g} {unit}, HiGHS {theirs:.3g} {unit}, ratio {ours / theirs:.2f}")


def reading(name: str, files: Sequence[Path]) -> None:
    times = [in_turn(3, partial(adaptive.read, file), partial(highs_read, file)) for file in files]
    ours, theirs = (sum(min(pair[k]) for pair in times) for k in (0, 1))
    show(f"Reading {name}", ours, theirs, "s")


def memory(file: Path) -> None:
    [ours] = python(PEAK, *ADAPTIVE, file, "--json")
    [theirs] = python(PEAK, sys.executable, "-c", HIGHS, file)
    show(f"Peak memory on {file.name}", ours, theirs, "MB")


def start_up(file: Path) -> None:
    # An installed package is compiled; a checkout may not be.
    compileall.compile_dir(Path(adaptive.__file__).parent, quiet=1)
    run = partial(subprocess.run, stdout=subprocess.DEVNULL, check=True)
    commands = [*ADAPTIVE, file, "--json"], [sys.executable, "-c", HIGHS, file]
    ours, theirs = in_turn(40, *(partial(run, command) for command in commands))
    show(f"The whole command on {file.name}", 1000 * median(ours), 1000 * median(theirs), "ms")


def write_staircase(path: Path, columns: int) -> None:
    """Each column has four entries in nearby rows, as in a model over many periods."""
    rng, rows = np.random.default_rng(0), columns // 2
    with path.open("w") as file:
        file.write("NAME\nROWS\n N cost\n")
        file.writelines(f" {'EL'[i % 2]} r{i}\n" for i in range(rows))
        file.write("COLUMNS\n")
        for j, draws in enumerate(rng.integers(1, 9, (columns, 9)).tolist()):
            file.write(f" x{j} cost {draws[8]}\n")
            for k in range(4):
                file.write(f" x{j} r{(j // 2 + 8 * k + draws[k]) % rows} {draws[4 + k] - 3.5}\n")
        file.write("RHS\n")
        file.writelines(f" rhs r{i} {i % 7}\n" for i in range(rows))
        file.write("ENDATA\n")


def growth(folder: Path) -> None:
    figures = []
    for columns in (100_000, 1_000_000):
        write_staircase(folder / "staircase.mps", columns)
        runs = [python(READ_AND_PRESOLVE, folder / "staircase.mps") for _ in range(3)]
        figures.append(min(runs))
        time, megabytes = figures[-1]
        print(f"Reading and presolving {4 * columns:,} non-zeros: {time:.2f} s, {megabytes:.0f} MB")
    time, megabytes = np.divide(figures[1], figures[0])
    print(f"Ten times the non-zeros: {time:.1f} times the time, {megabytes:.1f} times the memory")


def main(models: Path) -> None:
    warnings.simplefilter("ignore", adaptive.ReadWarning)
    start_up(models / "netlib" / "afiro.mps.gz")
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        for subset in ("netlib", "kennington"):
            files = [unpacked(file, folder) for file in model_files([str(models / subset)])]
            reading(subset, files)
        memory(folder / "ken-18.mps")
        growth(folder)


if __name__ == "__main__":
    main(Path(sys.argv[1]))
