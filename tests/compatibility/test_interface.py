"""The functions, classes, arguments, flags and JSON keys of each release are still there.

A release's `interface.json` is what `public_interface.py` printed with it. Its `records.json` has
the exit code and the keys of the record that it gave for each command, as `key_paths` lists them.
"""

import json
from pathlib import Path

import pytest
from helpers import INSTANCES
from public_interface import interface, key_paths

HERE = Path(__file__).parent
RECORDS = json.loads((HERE / "version_2" / "records.json").read_text())


@pytest.mark.parametrize("version", ["version_1", "version_2"])
def test_the_interface_has_only_grown(version):
    old, new = json.loads((HERE / version / "interface.json").read_text()), interface()
    for part, things in old.items():
        for name, entries in things.items():
            assert set(entries) <= set(new[part][name]), name
            positional = [entry for entry in entries if entry.startswith("POSITIONAL")]
            assert new[part][name][: len(positional)] == positional, name


@pytest.mark.parametrize("command", RECORDS)
def test_a_record_has_its_keys(command, cli, monkeypatch):
    monkeypatch.chdir(INSTANCES)
    ran = cli(*command.split(), "--json")
    assert ran.code == RECORDS[command]["code"]
    assert set(RECORDS[command]["keys"].split()) - key_paths(ran.records) == set()
