"""The files that version 2 (commit 8d634c0) added still open, whole.

`version_2/files` holds what that version wrote for the lines of `commands.txt`, and in `front.csv`
what its `pareto three-objectives.lp --csv` printed. `test_docs.py` runs the blocks of its docs, but
for pages that version 1 had with the same blocks, and `test_examples.py` runs its examples.
"""

import csv
import json
import shutil
from pathlib import Path

import pytest

VERSION = Path(__file__).parent / "version_2" / "files"
COMMANDS = {
    words[-1]: words
    for words in map(str.split, (VERSION / "commands.txt").read_text().splitlines())
}
PLANS = {"workshop.csv": 4520, "names.csv": 73 / 12, "plant-location.csv": 664}
PROOFS = {"plant-location.json": 664, "knapsack.json": 152.5, "shares.json": 3, "parity.json": None}


@pytest.fixture(autouse=True)
def _among_the_files(tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(VERSION, tmp_path / "files"))


def rows(text):
    return list(csv.reader(text.splitlines()))


@pytest.mark.parametrize("plan", PLANS)
def test_its_tables_are_checked_and_are_starts(plan, cli):
    model = COMMANDS[plan][1]
    [checked] = cli("check", model, plan, "--json").records
    assert (checked["status"], checked["warnings"]) == ("valid", [])
    assert not any("left out" in note for note in checked["notes"])
    [started] = cli("solve", model, "--start", plan, "--max-iter", 0, "--json").records
    assert [checked["objective"], started["objective"]] == pytest.approx([PLANS[plan]] * 2)


@pytest.mark.parametrize("plan", ["workshop.csv", "names.csv"])
def test_the_same_command_gives_the_same_table(plan, cli):
    assert cli(*COMMANDS[plan]).code == 0
    new, old = (rows((folder / plan).read_text("utf-8")) for folder in (Path(), VERSION))
    assert [row[0] for row in new] == [row[0] for row in old]
    assert [float(x) for _, x in new[1:]] == pytest.approx([float(x) for _, x in old[1:]])


@pytest.mark.parametrize("proof", PROOFS)
def test_its_certificates_still_prove_their_claims(proof, cli):
    model, record = COMMANDS[proof][1], json.loads(Path(proof).read_text())
    [checked] = cli("check", model, proof, "--json").records
    assert (checked["status"], checked["claim"]) == ("valid", record["status"])
    assert checked["objective"] == checked["bound"] == PROOFS[proof]
    record["certificate"]["tree"] = []
    Path(proof).write_text(json.dumps(record))
    assert cli("check", model, proof).code == 1


def test_a_front_has_the_same_columns_and_ranking(cli):
    new = rows(cli("pareto", "three-objectives.lp", "--csv").out)
    old = rows(Path("front.csv").read_text())
    assert new[0] == old[0]
    for new_row, old_row in zip(new[1:], old[1:], strict=True):
        assert list(map(float, new_row[:3])) == pytest.approx(list(map(float, old_row[:3])))
    [record] = cli("rank", "front.csv", "--method", "electre", "--json").records
    assert (record["ranking"], record["warnings"]) == ([["1"], ["2"], ["3", "5"], ["4"], ["6"]], [])
