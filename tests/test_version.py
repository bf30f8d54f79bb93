import re
import tomllib

from helpers import ROOT

import adaptive


def test_the_version_has_one_source(cli):
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())
    assert project["tool"]["setuptools"]["dynamic"]["version"] == {"attr": "adaptive.__version__"}
    citation = (ROOT / "CITATION.cff").read_text("utf-8")
    assert re.findall(r"(?m)^version: (.*)", citation) == [adaptive.__version__]
    assert cli("--version").out == f"adaptive, version {adaptive.__version__}\n"
