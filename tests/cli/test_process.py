"""What shows only in a process of its own: streams, signals and imports."""

import gzip
import json
import os
import pty
import signal
import subprocess
import sys

import pytest
from helpers import INSTANCES

COMMAND = [sys.executable, "-m", "adaptive"]
SPARED_BY_A_SOLVE = ["scipy", "rich", "highspy", "matplotlib", "fractions", "adaptive.textbook"]
SPARED_BY_A_SOLVE += [
    "adaptive.cli.batch.parallel",
    "adaptive.io.lp.lp_solve",
    "adaptive.io.writer",
]


def test_compressed_standard_input():
    packed = gzip.compress((INSTANCES / "workshop.mps").read_bytes())
    ran = subprocess.run([*COMMAND, "solve", "-", "-q"], input=packed, capture_output=True)
    assert (ran.returncode, ran.stdout, ran.stderr) == (0, b"optimal 4520\n", b"")


def test_names_that_the_locale_lacks():
    ran = subprocess.run(
        [*COMMAND, "solve", "-"],
        input="min\n café\nst\n café >= 1\nend\n".encode(),
        capture_output=True,
        env=os.environ | {"PYTHONIOENCODING": "ascii"},
    )
    assert (ran.returncode, ran.stderr) == (0, b"")
    assert rb"caf\xe9  1" in ran.stdout


def test_a_closed_pipe_ends_quietly_and_the_output_is_written(tmp_path):
    reader, writer = os.pipe()
    os.close(reader)
    arguments = ["solve", INSTANCES / "workshop.mps", "-o", tmp_path / "plan.sol"]
    ran = subprocess.run([*COMMAND, *arguments], stdout=writer, stderr=subprocess.PIPE)
    os.close(writer)
    assert (ran.returncode, ran.stderr) == (0, b"")
    assert "chairs" in (tmp_path / "plan.sol").read_text()


def test_a_terminal_shows_progress_and_ctrl_c_reports(slow_model):
    screen, terminal = pty.openpty()
    with subprocess.Popen(
        [*COMMAND, "solve", slow_model, "--time-limit", "60"],
        stdout=subprocess.PIPE,
        stderr=terminal,
        text=True,
        # A background job inherits an ignored SIGINT.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        os.close(terminal)
        assert os.read(screen, 100).startswith(b"\r")
        process.send_signal(signal.SIGINT)
        out, _ = process.communicate()
    os.close(screen)
    assert process.returncode == 130
    assert "Status:     interrupted\n" in out
    assert "Bound:" in out


def test_no_progress_off_a_terminal(slow_model):
    ran = subprocess.run([*COMMAND, "solve", slow_model, "--time-limit", ".3"], capture_output=True)
    assert (ran.returncode, ran.stderr) == (5, b"")
    assert b"\r" not in ran.stdout


@pytest.mark.parametrize(
    ("arguments", "needed", "spared"),
    [
        (["--help"], "click", ["numpy", "rich"]),
        (["solve", INSTANCES / "workshop.mps", "--json"], "numpy", SPARED_BY_A_SOLVE),
    ],
)
def test_imports(arguments, needed, spared):
    command = [sys.executable, "-X", "importtime", "-m", "adaptive", *arguments]
    lines = subprocess.run(command, capture_output=True, text=True, check=True).stderr.splitlines()
    packages = {line.split("|")[-1].strip() for line in lines}
    assert needed in packages
    assert packages.isdisjoint(spared)


@pytest.mark.parametrize("unbuffered", ["", "1"])
def test_ctrl_c_does_not_cut_a_record_short(write, unbuffered):
    model = write("wide.lp", f"min\n{' + '.join(f'x{j}' for j in range(30_000))}\nst\nend\n")
    with subprocess.Popen(
        [*COMMAND, "solve", model, "--json"],
        stdout=subprocess.PIPE,
        env=os.environ | {"PYTHONUNBUFFERED": unbuffered},
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        begun = process.stdout.read(1)  # the rest is more than a pipe holds
        process.send_signal(signal.SIGINT)
        assert len(json.loads(begun + process.stdout.read())["x"]) == 30_000
    assert process.returncode == 130


def disturbed_at_import(module, disturbance):
    program = f"""
import os, resource, runpy, signal, sys, time, weakref
signal.signal(signal.SIGINT, signal.default_int_handler)
def ctrl_c():
    signal.raise_signal(signal.SIGINT)
def ctrl_c_in_disguise():
    try:
        ctrl_c()
    except KeyboardInterrupt:
        pass
    raise ImportError
def ctrl_c_in_a_finalizer():
    weakref.finalize(set(), ctrl_c)
    for _ in range(3000):
        time.sleep(0.01)
def no_memory():
    raise MemoryError
def little_memory():
    used = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
    resource.setrlimit(resource.RLIMIT_AS, (used + 2**23,) * 2)
def fault():
    raise ImportError
sys.addaudithook(lambda event, of: event == "import" and of[0] == {module!r} and {disturbance}())
runpy.run_module("adaptive", run_name="__main__")
"""
    arguments = "solve", INSTANCES / "workshop.mps", "--json"
    ran = subprocess.run([sys.executable, "-c", program, *arguments], capture_output=True)
    statuses = [json.loads(line)["status"] for line in ran.stdout.splitlines()]
    return ran.returncode, statuses, ran.stderr.strip()


NO_MEMORY = b"error: there is not enough memory"


@pytest.mark.parametrize(
    ("module", "disturbance", "outcome"),
    [
        ("adaptive.core.errors", "ctrl_c", (130, [], b"")),
        ("click", "ctrl_c", (130, [], b"")),
        ("numpy", "ctrl_c", (130, ["interrupted"], b"")),
        ("numpy", "ctrl_c_in_disguise", (130, ["interrupted"], b"")),
        ("numpy", "ctrl_c_in_a_finalizer", (130, ["interrupted"], b"")),
        ("click", "no_memory", (2, [], NO_MEMORY)),
        pytest.param(
            *("numpy", "little_memory", (2, ["error"], NO_MEMORY)),
            marks=pytest.mark.skipif(sys.platform != "linux", reason="it looks into /proc"),
        ),
    ],
)
def test_a_start_that_is_disturbed(module, disturbance, outcome):
    assert disturbed_at_import(module, disturbance) == outcome


def test_another_fault_at_the_start_is_not_put_down_to_memory():
    assert disturbed_at_import("numpy", "fault")[2].endswith(b"ImportError")
