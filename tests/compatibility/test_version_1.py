"""What worked with version 1 (commit 5322be9) still does.

`version_1/files` holds what that version wrote for the lines of `commands.txt`. `test_docs.py`
runs its docs' examples.
"""

import json
import shutil
from pathlib import Path

import pytest

import adaptive

VERSION = Path(__file__).parent / "version_1"
COMMANDS = [line.split() for line in (VERSION / "files" / "commands.txt").read_text().splitlines()]
EXIT_CODES = {"optimal": 0, "infeasible": 3, "unbounded": 4, "iteration_limit": 5}
# These tell of the way to an answer, which may change.
INCIDENTAL = ("seconds", "iterations", "nodes")


def output(command):
    return command[command.index("-o") + 1]


@pytest.fixture(autouse=True)
def _among_the_files(tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(VERSION / "files", tmp_path / "files"))


def assert_covers(new, old, place=""):
    """Every key is still there, with the same value."""
    if isinstance(old, dict):
        for key in old.keys() - set(INCIDENTAL):
            assert_covers(new[key], old[key], f"{place}/{key}")
        assert old.keys() <= new.keys(), place
    elif isinstance(old, list):
        for k, pair in enumerate(zip(new, old, strict=True)):
            assert_covers(*pair, f"{place}/{k}")
    else:
        assert new == (pytest.approx(old, abs=1e-9) if isinstance(old, float) else old), place


@pytest.mark.parametrize("command", COMMANDS, ids=output)
def test_check_accepts_what_it_wrote(command, cli):
    assert cli("check", command[1], output(command)).code == 0


@pytest.mark.parametrize("command", [c for c in COMMANDS if ".json" in output(c)], ids=output)
def test_the_same_command_gives_the_same_record(command, cli):
    old = json.loads(Path(output(command)).read_text())
    assert cli(*command).code == EXIT_CODES[old["status"]]
    assert_covers(json.loads(Path(output(command)).read_text()), old)


@pytest.mark.parametrize(
    ("model", "start"),
    [
        (m, f"{Path(m).stem}.{kind}")
        for m in ("workshop.mps", "plant-location.lp")
        for kind in ("sol", "json")
    ],
)
def test_its_plans_are_starts(model, start, cli):
    old = json.loads(Path(start).with_suffix(".json").read_text())
    ran = cli("solve", model, "--start", start, "--max-iter", 0, "--json")
    assert ran.err == ""
    assert ran.records[0]["x"] == pytest.approx(old["x"])


def test_its_basis_file_is_a_support():
    result = adaptive.solve(adaptive.read("workshop.mps"), support="workshop.bas")
    assert (result.objective, result.iterations) == (4520, 0)


def test_its_levels_file_gives_the_same_agreement(cli):
    [record] = cli("multilevel", "vaccine.lp", "--levels", "vaccine.toml", "--json").records
    assert_covers(record, json.loads(Path("vaccine-agreement.json").read_text()))
