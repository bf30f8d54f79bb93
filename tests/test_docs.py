"""Run every command and Python example in the README and the docs, and in the released ones."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from helpers import INSTANCES, ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
RELEASED = sorted((ROOT / "tests" / "compatibility").glob("*/docs/*.md"))
# The commands that are not run, and why.
NOT_RUN = {
    r"^make ": "CI has built the project in order to get here",
    r"^(\.venv/bin/)?pip ": "it changes the environment",
    r"setup\.py build_ext": "it replaces the kernels that are being tested",
    r"^LD_PRELOAD=": "it needs the checked build",
    r"^perf ": "it needs a profiler, and the right to use it",
    r"\.\./shared": "the public models are not part of the project",
}


@pytest.mark.parametrize("page", PAGES + RELEASED, ids=lambda page: str(page.relative_to(ROOT)))
def test_examples(page, tmp_path, monkeypatch):
    shutil.copytree(INSTANCES, tmp_path / "instances")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PATH", f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}")
    names = {}
    for language, block in re.findall(r"(?ms)^```(\w*)\n(.*?)^```", page.read_text()):
        if language == "python":
            exec(block, names)
        elif language == "console":
            for command, output in re.findall(r"(?ms)^\$ (.*?)\n(.*?)(?=^\$ |\Z)", block):
                assert shell(command) == output
        elif language == "sh":
            shell(runnable(block))
        else:
            assert language in ("text", "toml"), "say what kind of block this is"


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links(page):
    for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text()):
        path = page.parent / target if target else page
        assert path.exists(), target
        if anchor:
            headings = re.findall(r"(?m)^#+ (.*)", path.read_text().lower())
            assert anchor in [re.sub(r"[^\w -]", "", h).replace(" ", "-") for h in headings], target


def test_only_the_listed_commands_are_left_out():
    assert runnable("make test\nadaptive a \\\n  b\npip install .") == "adaptive a   b"


def runnable(block):
    commands = block.replace("\\\n", "").splitlines()
    return "\n".join(c for c in commands if not any(re.search(kind, c) for kind in NOT_RUN))


def shell(script):
    ran = subprocess.run(["bash", "-eo", "pipefail", "-c", script], capture_output=True, text=True)
    assert ran.returncode == 0, (script, ran.stderr)
    return ran.stdout
