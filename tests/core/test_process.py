"""Calls in another process. Batches and sub-MIPs test what they make of it."""

import os
import signal
import subprocess
import sys
from contextlib import closing
from functools import partial

import pytest

from adaptive.core.process import Process


@pytest.fixture
def process():
    with closing(Process()) as started:
        started.start("adaptive", is_quiet=True)
        yield started


def called(process, *call):
    process.begin(partial(*call))
    assert process.wait(60)
    return process.reply(otherwise=lambda: "no reply")


def test_one_process_makes_the_calls_and_may_print(process):
    other = called(process, os.getpid)
    assert called(process, print, "not a pickle") is None
    os.kill(other, signal.SIGTERM)
    assert called(process, os.getpid) == other != os.getpid()


@pytest.mark.parametrize("call", [(os._exit, 1), (int, "x"), (lambda: "cannot be sent",)])
def test_a_call_that_fails_gives_no_reply_and_a_new_process_can_start(process, call):
    assert called(process, *call) == "no reply"
    assert called(process, abs, -1) == "no reply"
    process.start("adaptive")
    assert called(process, abs, -1) == 1


def test_an_interruption_ends_a_call(process):
    process.begin(partial(exec, "while True: pass"))
    assert not process.wait(0.2)
    process.interrupt()
    assert process.wait(60)


def test_neither_the_main_module_nor_the_working_directory_is_loaded(write, tmp_path):
    (folder := tmp_path / "elsewhere").mkdir()
    (folder / "pickle.py").write_text("raise SystemExit")
    lines = [
        "from adaptive.core.process import Process",
        "print('begun', file=__import__('sys').stderr)",
        "p = Process(); p.start('adaptive'); p.begin(int); p.wait(60)",
        "print(p.reply(str)); p.close()",
    ]
    script = write("script.py", "\n".join(lines))
    ran = subprocess.run([sys.executable, script], capture_output=True, text=True, cwd=folder)
    assert (ran.stdout, ran.stderr) == ("0\n", "begun\n")
