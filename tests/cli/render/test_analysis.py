import pytest
from helpers import INSTANCES

WORKSHOP = INSTANCES / "workshop.mps"
INFEASIBLE = """min
 x
st
 a: x + 2 y >= 8
 b: z <= 4
 c: y - z = 0
 d: x + y <= 50
bounds
 x <= 1
 z <= 3
end
"""


def test_sensitivity_as_tables(cli):
    lines = [line.split() for line in cli("solve", WORKSHOP, "--sensitivity").out.splitlines()]
    assert ["joinery", "240", "10", "0", "250", "240", "inf"] in lines
    assert next(line for line in lines if line[:1] == ["desks"])[-1] == "inf"


def test_sensitivity_as_json(cli):
    found = cli("solve", WORKSHOP, "--sensitivity", "--json").records[0]["sensitivity"]
    joinery = found["rows"]["joinery"]
    assert (joinery["slack"], joinery["range"]) == (pytest.approx(10), [pytest.approx(240), None])
    assert found["columns"]["desks"]["cost"] == 120


def test_a_conflict(cli, write):
    model = write("m.lp", INFEASIBLE)
    ran = cli("solve", model, "--explain")
    assert ran.code == 3
    assert "  a: x + 2 y >= 8\n  c: y - z = 0\n  x <= 1\n  z <= 3\n" in ran.out
    conflict = cli("solve", model, "--explain", "--json").records[0]["conflict"]
    assert conflict["rows"] == ["a", "c"]
    assert conflict["bounds"][0] == {"column": "x", "side": "upper", "value": 1}


def test_variables_that_run_away(cli, write):
    ran = cli("solve", write("m.lp", "max\n 3 x + z\nst\n x - y <= 1\n z <= 2\nend\n"), "--explain")
    assert ran.code == 4
    assert "  x  rises by 1\n  y  rises by 1\nthe objective rises by 3" in ran.out


@pytest.mark.parametrize("method", ["adaptive", "pam"])
def test_a_written_support_starts_the_next_solve(cli, tmp_path, method):
    assert cli("solve", WORKSHOP, "--write-support", tmp_path / "s.bas").code == 0
    ran = cli("solve", WORKSHOP, "--support", tmp_path / "s.bas", "--json", "--method", method)
    assert ran.records[0]["objective"] == pytest.approx(4520)
    assert method == "pam" or ran.records[0]["iterations"] == 0


def test_an_infeasible_start_gets_a_warning(cli, write):
    ran = cli("solve", WORKSHOP, "--start", write("s.sol", "tables 99\n"), "-q")
    assert (ran.code, ran.out) == (0, "optimal 4520\n")
    assert ran.err.startswith("warning: the start breaks row")
