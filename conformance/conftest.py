"""The libraries' own test suites, run from the installed packages with our solver in place.

`left_out.py` names each test that is not run, with the reason.
"""

import pytest
from left_out import LEFT_OUT


def pytest_collection_modifyitems(items):
    for item in items:
        names = (
            f"{item.path.stem}::{item.name}",
            f"{item.path.stem}::{item.nodeid.partition('::')[2]}",
        )
        for reason in {LEFT_OUT[name] for name in names if name in LEFT_OUT}:
            item.add_marker(pytest.mark.skip(reason=f"{item.name}: {reason}"))


@pytest.fixture(autouse=True)
def scratch_folder(tmp_path, monkeypatch):
    """Some of the tests write files where they stand."""
    monkeypatch.chdir(tmp_path)
