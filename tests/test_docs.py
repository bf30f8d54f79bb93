"""Run every command and every Python example in the README and the docs."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from helpers import INSTANCES, ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
# These build or install the project, which CI has done in order to get here.
NOT_RUN = ("make ", "pip ", "ADAPTIVE_CHECKED=")


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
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
        elif language == "sh" and not block.startswith(NOT_RUN):
            shell(block)
        else:
            assert language in ("sh", "text", "toml"), "say what kind of block this is"


def shell(script):
    ran = subprocess.run(["bash", "-eo", "pipefail", "-c", script], capture_output=True, text=True)
    assert ran.returncode == 0, (script, ran.stderr)
    return ran.stdout
