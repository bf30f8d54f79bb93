import re
import shutil
import subprocess
import sys
from fractions import Fraction

import pytest
from helpers import INSTANCES, ROOT
from markdown_it import MarkdownIt

from adaptive.core.decimals import fraction_text

EXAMPLE = ("solve", INSTANCES / "pam.lp", "--start", INSTANCES / "pam.sol")
NAMES = ["[bold]a_b", "$x^2$", "a|b&c%#", "\\end{x}~", "<b>*é*`", "\x1b[31m中", "[1]", "1."]


@pytest.fixture(autouse=True)
def eighty_columns(monkeypatch):
    monkeypatch.setenv("COLUMNS", "80")


@pytest.fixture
def awkward(write):
    columns = "".join(f" {name} F {k + 1} {NAMES[0]} {k + 2}\n" for k, name in enumerate(NAMES))
    rows = f"ROWS\n N F\n G {NAMES[0]}\n"
    return write("m.mps", f"{rows}COLUMNS\n{columns}RHS\n B {NAMES[0]} 7\nENDATA\n")


def test_the_manual_shows_the_real_tables(cli):
    out = cli(*EXAMPLE, "--tables").out
    shown = re.findall(r"(?s)```text\n(.*?)```", (ROOT / "docs/textbook.md").read_text())
    assert len(shown) > 2
    assert all(block in out for block in shown)
    assert "[1/15]" in out
    assert "\x1b" not in out


def test_when_tables_are_shown(cli):
    assert "Iteration 2" in cli(*EXAMPLE, "--method", "pam").out
    assert "Iteration 2" not in cli(*EXAMPLE, "--method", "pam", "--no-tables").out
    assert cli(*EXAMPLE, "--method", "pam", "-q").out == "optimal 4000\n"
    assert "Iteration 2" in cli(*EXAMPLE, "--tables", "-q").out
    assert "slope" not in cli(*EXAMPLE, "--tables", "--step", "short").out
    assert "u = (0, 0, 0)" in cli(*EXAMPLE, "--tables", "--method", "support").out


def test_a_direct_step_within_pam_is_announced(cli, write):
    ran = cli("solve", write("m.lp", "max\n x\nst\n x - y <= 1\nend\n"), "--tables")
    assert ran.code == 4
    assert "Iteration 1: a direct support step, as β is infinite" in ran.out
    assert "θ = ∞: nothing stops y" in ran.out


@pytest.mark.parametrize(("no_color", "coloured"), [("", True), ("1", False)])
def test_colours_on_a_terminal(cli, monkeypatch, no_color, coloured):
    monkeypatch.setattr(sys.stdout, "isatty", lambda: True)
    monkeypatch.setenv("TERM", "xterm")
    monkeypatch.setenv("NO_COLOR", no_color)
    out = cli(*EXAMPLE, "--tables").out
    assert bool(re.search(r"\x1b\[43m *1/15\x1b.*\x1b\[42m *520\x1b", out, re.S)) == coloured
    assert ("[520]" in out) == ("\x1b" not in out) == (not coloured)


@pytest.mark.parametrize("width", [50, 61, 80])
def test_wide_tables_are_split_between_numbers(cli, monkeypatch, width):
    def tables(columns):
        monkeypatch.setenv("COLUMNS", str(columns))
        return cli("solve", INSTANCES / "pam.lp", "--tables", "-q").out

    whole, split = tables(1000), tables(width)
    assert max(map(len, split.splitlines())) <= width < max(map(len, whole.splitlines()))
    assert set(re.findall(r"-?[\d/]+", split)) == set(re.findall(r"-?[\d/]+", whole))


def test_json_carries_the_steps(cli):
    [record] = cli(*EXAMPLE, "--tables", "--json").records
    assert [step["kind"] for step in record["steps"]] == ["preamble", "pam", "pam", "end"]
    assert record["steps"][1]["thetas"] == {"x3": "1/11", "x4": "1/15", "x5": "53/189"}
    x = {"x1": "12", "x2": "28", "x3": "0", "x4": "0", "x5": "105"}
    assert (record["method"], record["exact"]) == ("pam", {"objective": "4000", "x": x})


def test_fractions_of_any_length_can_be_shown():
    assert fraction_text(Fraction(-1, 10**5000)) == "-1/1" + "0" * 5000


def test_eps(cli):
    ran = cli(*EXAMPLE, "--method", "pam", "--eps", 400, "--json")
    [record] = ran.records
    assert (ran.code, record["status"], record["iterations"]) == (0, "gap_reached", 1)
    assert (record["exact"]["objective"], record["bound"]) == ("11920/3", 4300)


def test_a_solution_file_serves_as_a_start(cli, tmp_path):
    cli("solve", INSTANCES / "diet.lp", "-o", tmp_path / "a.sol")
    assert cli("solve", INSTANCES / "diet.lp", "--tables", "--start", tmp_path / "a.sol").code == 0


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("--tables", "--method", "ellipsoid"), "support or pam, not ellipsoid"),
        (("--no-tables", "--table-format", "latex"), "exclude each other"),
        (("--tables", "--start", "missing.sol"), "missing.sol: no such file"),
        (("--tables", "--support", "x3,x4,r1"), "singular: column 'r1' depends on 'x3', 'x4'"),
    ],
)
def test_bad_usage(cli, arguments, message):
    ran = cli(*EXAMPLE, *arguments)
    assert ran.code == 2
    assert message in ran.err


def test_names_in_text(cli, awkward):
    out = cli("solve", awkward, "--tables").out
    assert "\x1b" not in out
    assert all(name.replace("\x1b", r"\x1b") in out for name in NAMES)


def test_names_in_markdown(cli, awkward):
    out = cli("solve", awkward, "--table-format", "markdown").out
    inline = [t.children for t in MarkdownIt().enable("table").parse(out) if t.type == "inline"]
    kinds = {token.type for tokens in inline for token in tokens}
    assert kinds == {"text", "hardbreak", "strong_open", "strong_close"}
    cells = {"".join(token.content for token in tokens) for tokens in inline}
    assert {name.replace("\x1b", r"\x1b") for name in NAMES} <= cells


def test_names_in_latex(cli, awkward):
    out = cli("solve", awkward, "--table-format", "latex").out
    assert r"a$|$b\&c\%\#" in out
    assert r"\textbackslash{}end\{x\}\textasciitilde{}" in out
    assert "% Status:     optimal" in out


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="pdflatex is not installed")
def test_latex_compiles_and_fits_the_page(cli, awkward, write):
    models = (awkward, INSTANCES / "pam.lp", INSTANCES / "workshop.mps")
    body = cli("solve", *models, "--table-format", "latex").out
    source = write(
        "t.tex", f"\\documentclass{{article}}\\begin{{document}}\n{body}\\end{{document}}"
    )
    command = ["pdflatex", "-interaction=nonstopmode", source.name]
    ran = subprocess.run(command, cwd=source.parent, capture_output=True)
    assert ran.returncode == 0
    assert b"Overfull" not in ran.stdout
