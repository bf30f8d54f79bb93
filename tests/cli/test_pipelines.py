"""What a pipeline relies on: SIGTERM, streams that fail, and warnings that it can see."""

import json
import os
import resource
import signal
import subprocess
import sys
import threading
import time

import pytest
from helpers import INSTANCES

from adaptive import ReadError, read
from adaptive.cli import terminal

COMMAND = [sys.executable, "-m", "adaptive"]
DOUBTFUL = "max: x + y;\nx + y <= 4 kg;\nx <= 1; y <= 1;"
GOALS, LEVELS = INSTANCES / "three-objectives.lp", INSTANCES / "vaccine.toml"
needs_full_device = pytest.mark.skipif(
    not os.path.exists("/dev/full"), reason="it has no /dev/full"
)


def market_split(rows=4, columns=30):
    """The first plan comes at once, and the proof takes minutes."""
    lines = ["min: " + " + ".join(f"s{i}" for i in range(rows)) + ";"]
    for i in range(rows):
        weights = [pow(7 + 4 * i, j + 5, 1009) for j in range(columns)]
        terms = " + ".join(f"{w} x{j}" for j, w in enumerate(weights))
        lines.append(f"{terms} + s{i} = {sum(weights) // 2};")
    return "\n".join([*lines, f"bin {' '.join(f'x{j}' for j in range(columns))};"])


def test_sigterm_reports_and_writes_the_file(write, tmp_path):
    model, output = write("m.lp", market_split(6, 50)), tmp_path / "plan.json"
    arguments = [*COMMAND, "solve", model, "-o", output]
    with subprocess.Popen(arguments, stdout=subprocess.PIPE, text=True) as process:
        next(line for line in process.stdout if "search" in line)
        process.terminate()
        process.terminate()
        assert "Status:     interrupted" in process.stdout.read()
    record = json.loads(output.read_text())
    assert (process.returncode, record["status"], len(record["x"])) == (143, "interrupted", 56)


@pytest.mark.parametrize("jobs", ["1", "2"])
def test_sigterm_ends_a_batch_with_what_it_has(write, jobs):
    files = [INSTANCES / "diet.lp", write("m.lp", market_split(6, 50))]
    arguments = [*COMMAND, "solve", *files, "--json", "--jobs", jobs]
    with subprocess.Popen(arguments, stdout=subprocess.PIPE, text=True) as process:
        lines = [process.stdout.readline()]
        time.sleep(0.5)
        process.terminate()
        lines += process.stdout.readlines()
    assert [json.loads(line)["status"] for line in lines] == ["optimal", "interrupted"]
    assert process.returncode == 143


@pytest.mark.parametrize(("kind", "code"), [(signal.SIGINT, 130), (signal.SIGTERM, 143)])
@pytest.mark.parametrize(
    ("arguments", "busy"),
    [
        (["stem", GOALS], "multi.stem.Dialogue._compromise"),
        (["stem", GOALS, "--accept", "z1=1"], "multi.stem.Dialogue.accept"),
        (
            ["multilevel", INSTANCES / "vaccine.lp", "--levels", LEVELS],
            "multi.levels.Hierarchy.agree",
        ),
        (["pareto", GOALS, "--test", GOALS.with_suffix(".sol")], "multi.efficiency.improvement"),
        (["check", GOALS, GOALS.with_suffix(".sol")], "certify.audit.audit"),
        (["info", GOALS], "analysis.statistics.statistics"),
        (["convert", GOALS, "-"], "io.writer.model_text"),
    ],
)
def test_every_command_reports_a_signal(cli, monkeypatch, arguments, busy, kind, code):
    if threading.current_thread() is not threading.main_thread():
        pytest.skip("only the main thread handles signals")
    # By module, since `adaptive.multi.stem` may also name a function.
    module, name = busy.split(".")[:2], busy.split(".")[2:]
    owner = __import__(".".join(["adaptive", *module]), fromlist=["*"])
    owner = getattr(owner, name[0]) if name[1:] else owner
    monkeypatch.setattr(owner, name[-1], lambda *_, **__: signal.raise_signal(kind))
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    ran = cli(*arguments, "--json")
    signal.signal(signal.SIGINT, before)
    [record] = ran.records
    assert (ran.code, record["status"]) == (code, "interrupted")
    assert ("rounds" in record) == ("--accept" in arguments)


@needs_full_device
@pytest.mark.parametrize("redirection", [">/dev/full", ">&-"])
@pytest.mark.parametrize("arguments", ["--help", "--version", "solve -h", "solve $1 -o $2"])
def test_a_lost_output_gives_one_line(tmp_path, arguments, redirection):
    script, plan = f'"$0" -m adaptive {arguments} {redirection}', tmp_path / "p.sol"
    command = ["bash", "-c", script, sys.executable, INSTANCES / "diet.lp", plan]
    ran = subprocess.run(command, capture_output=True, text=True)
    [line] = ran.stderr.splitlines()
    assert (ran.returncode, plan.exists()) == (2, "-o" in arguments)
    assert line.startswith("error: cannot write to standard output")


@needs_full_device
@pytest.mark.parametrize("redirection", ["2>/dev/full", "2>&-"])
def test_a_lost_warning_spoils_no_record(write, redirection):
    script = f'"$0" -m adaptive solve "$1" --json {redirection}'
    command = ["bash", "-c", script, sys.executable, write("m.lp", DOUBTFUL)]
    ran = subprocess.run(command, capture_output=True)
    assert (ran.returncode, len(json.loads(ran.stdout)["warnings"])) == (0, 1)


def test_a_failed_write_leaves_the_old_file_whole(write):
    old = write("plan.json", "old")
    ran = subprocess.run(
        [*COMMAND, "solve", INSTANCES / "diet.lp", "-q", "-o", old],
        capture_output=True,
        env=os.environ | {"PYTHONDONTWRITEBYTECODE": "1"},
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (100, 100)),
    )
    assert (ran.returncode, len(ran.stderr.splitlines())) == (2, 1)
    assert (old.read_text(), list(old.parent.iterdir())) == ("old", [old])


@pytest.mark.parametrize(
    "arguments", ["solve M", "solve M M --jobs 2", "info M", "convert M -", "check M P", "pareto G"]
)
def test_warnings_are_in_the_record_and_strict_refuses_them(cli, write, arguments):
    goals = "max multi-objectives\n a: x\n b: y\nst\n x + y <= 4\n Y <= 1\nend"
    files = {"M": write("m.lp", DOUBTFUL), "P": write("p.sol", "x 0"), "G": write("g.lp", goals)}
    arguments = [files.get(word, word) for word in arguments.split()]
    for flags, code in ([], 0), (["--strict"], 2):
        ran = cli(*arguments, "--json", *flags)
        warning = ran.records[-1]["warnings"][0]
        assert (ran.code, "is read as a variable" in warning) == (code, True)
        assert ran.err.count(f"warning: {warning}\n") == len(ran.records)


def test_strict_minds_a_repaired_start_but_keeps_the_answer(cli, write):
    model, start = write("m.lp", "max: x; c: x <= 1;"), write("p.sol", "x 5")
    ran = cli("solve", model, "--start", start, "--strict", "--json")
    assert (ran.code, ran.records[0]["objective"], len(ran.records[0]["warnings"])) == (2, 1, 1)


@pytest.mark.parametrize("sizes", ["10000000 1 0 1 0", "1 9000000 0 2 0", "1 5000 0 5000 0"])
def test_a_tiny_file_cannot_declare_huge_sizes(write, sizes):
    with pytest.raises(ReadError, match="bytes may declare up to"):
        read(write("m.vlp", f"p vlp min {sizes}\ne\n"))


def test_the_live_line_ticks_through_a_silent_stage(monkeypatch):
    monkeypatch.setattr(terminal, "_TICK_SECONDS", 0.001)
    line, drawn = terminal.LiveLine(), threading.Event()
    line.enabled, line.draw = True, lambda text: text == "busy" and drawn.set()
    with line.ticking(lambda _: "busy"):
        assert drawn.wait(30)
