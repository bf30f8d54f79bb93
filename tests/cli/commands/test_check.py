import json

import pytest
from helpers import INSTANCES, public_models, random_model

from adaptive.io.writer import model_text

WORKSHOP = INSTANCES / "workshop.mps"
INFEASIBLE = "min\n x\nst\n low: x + y >= 2\n high: x + y <= 1\nend\n"
UNBOUNDED = "max\n x\nst\n r: x - y <= 1\nend\n"
VALUES = "chairs 48\ntables 12\ndesks 10\nshelves 16\n"


@pytest.fixture
def checked(cli, write):
    """Solve, change the record, and check it."""

    def run(model, change=lambda record: None, *flags):
        [record] = cli("solve", model, "--json", *flags).records
        change(record)
        ran = cli("check", model, write("s.json", json.dumps(record)), "--json")
        assert ran.code == (ran.records[0]["status"] != "valid")
        return ran.records[0]

    return run


@pytest.mark.parametrize("flags", [(), ("--min",), ("--max-iter", 1), ("--method", "pam")])
def test_our_own_results_pass(checked, flags):
    assert checked(WORKSHOP, lambda _: None, *flags)["status"] == "valid"


def test_random_results_pass(checked, write):
    for seed in range(60):
        model = write("m.lp", model_text(random_model(seed), "lp").text)
        assert checked(model)["status"] == "valid", seed


@pytest.mark.parametrize(
    ("path", "objective"), public_models("netlib", 1200) + public_models("infeasible", 1200)
)
def test_public_results_pass(checked, path, objective):
    assert checked(path)["status"] == "valid"


@pytest.mark.parametrize(
    ("change", "kind"),
    [
        (lambda r: r["x"].update(chairs=48.01), "upper bound of row"),
        (lambda r: r["x"].update(chairs=49, tables=0, shelves=0), "gap"),
        (lambda r: r["duals"].update(timber=0), "sign of the reduced cost of column"),
        (lambda r: r["duals"].update(joinery=-1), "sign of the dual of row"),
        (lambda r: r["duals"].update(joinery=1), "gap"),
        (lambda r: r["reduced_costs"].update(desks=1), "stated reduced cost of column"),
        (lambda r: r.update(objective=4521), "stated objective"),
        (lambda r: r.update(bound=4519), "stated bound"),
    ],
)
def test_a_tampered_optimum_fails(checked, change, kind):
    found = checked(WORKSHOP, change)
    assert found["status"] == "invalid"
    assert kind in [violation["kind"] for violation in found["violations"][: found["broken"]]]


@pytest.mark.parametrize(
    "change",
    [
        {"duals": None},
        {"duals": None, "nodes": 3},
        {"x": None},
        {"status": "infeasible"},
        {"ray": {"chairs": 1}},
        {"status": "time_limit", "duals": None, "bound": None},
    ],
)
def test_a_claim_without_evidence_fails(checked, change):
    assert checked(WORKSHOP, lambda record: record.update(change))["faults"]


@pytest.mark.parametrize(
    ("text", "ray"),
    [
        (INFEASIBLE, {"low": 1, "high": 0}),
        (INFEASIBLE, {"low": 1e-30, "high": -0.9e-30}),
        (INFEASIBLE, {"low": -1, "high": 1}),
        (INFEASIBLE, {}),
        (UNBOUNDED, {"x": 1e-30}),
        (UNBOUNDED, {"y": 1}),
    ],
)
def test_a_false_ray_fails(checked, write, text, ray):
    assert checked(write("m.lp", text))["status"] == "valid"
    assert checked(write("m.lp", text), lambda r: r.update(ray=ray))["status"] == "invalid"


def test_floats_must_match_the_exact_values_beside_them(checked):
    found = checked(WORKSHOP, lambda record: record["x"].update(chairs=47), "--exact")
    assert found["faults"] == ["`x` differs from its exact value"]


@pytest.mark.parametrize(
    ("change", "kind"),
    [
        (lambda r: r.update(bound=4519), "stated bound"),
        (lambda r: r["reduced_costs"].update(desks=1), "stated reduced cost of column"),
    ],
)
def test_the_other_floats_of_an_exact_record_are_checked_too(checked, change, kind):
    found = checked(WORKSHOP, change, "--exact")
    assert (found["status"], found["violations"][0]["kind"]) == ("invalid", kind)


def test_a_limit_with_nothing_in_hand_claims_nothing(cli, write):
    ran = cli("check", WORKSHOP, write("s.json", '{"status": "time_limit", "x": null}'))
    assert ran.code == 0
    assert "nothing is verified" in ran.out


def test_what_the_record_changes_in_the_model_is_told(checked):
    assert "sense with min" in checked(WORKSHOP, lambda _: None, "--min")["notes"][-1]
    relaxed = checked(INSTANCES / "depot-location.lp", lambda _: None, "--relax")
    assert "integer columns are taken as continuous" in relaxed["notes"]


def test_integrality(checked):
    plants = INSTANCES / "depot-location.lp"
    assert "not optimality" in checked(plants)["notes"][0]
    assert checked(plants, lambda _: None, "--relax")["status"] == "valid"
    found = checked(plants, lambda record: record.pop("relaxed"), "--relax")
    assert found["violations"][0]["kind"] == "integrality of column"


@pytest.mark.parametrize(
    "text",
    [
        "# objective: {}\n" + VALUES,
        "# Solution for model m\n# Objective value = {}\n" + VALUES,
        "=obj= {}\n" + VALUES,
        "solution status: optimal solution found\nobjective value:   {}\n"
        + VALUES.replace("\n", " \t(obj:30)\n"),
        "Optimal - objective value {}\n"
        + "".join(f"      {k} {line}     0\n" for k, line in enumerate(VALUES.splitlines())),
        "Optimal - objective value {}\n      0 timber  338  2\n      1 desks  7  0\n"
        + "".join(f"      {k} {line}     0\n" for k, line in enumerate(VALUES.splitlines())),
        "Model status\nOptimal\n\n# Primal solution values\nFeasible\nObjective {}\n# Columns 4\n"
        + VALUES
        + "# Rows 1\ntimber 338\n\n# Dual solution values\nFeasible\n# Columns 1\nchairs 0\n",
        "Model status\nOptimal\n\n# Primal solution values\nFeasible\nObjective {}\n"
        + "# Columns -4 sparse\n"
        + "".join(f"{line} {k}\n" for k, line in enumerate(VALUES.splitlines())),
    ],
    ids=["ours", "Gurobi", "MIPLIB", "SCIP", "CBC", "CBC, all", "HiGHS", "HiGHS, sparse"],
)
def test_other_solvers_files(cli, write, text):
    ran = cli("check", WORKSHOP, write("s.sol", text.format(4520)))
    assert ran.code == 0
    assert "only feasibility and the objective" in ran.out
    assert cli("check", WORKSHOP, write("s.sol", text.format(4530))).code == 1
    started = cli("solve", WORKSHOP, "--start", write("s.sol", text.format(0)), "--max-iter", 0)
    assert ("4520" in started.out, started.err) == (True, "")


@pytest.mark.parametrize("flags", [(), ("--exact",)])
def test_a_record_is_a_start_too(cli, write, flags):
    record = write("s.json", cli("solve", WORKSHOP, "--json", *flags).out)
    [started] = cli("solve", WORKSHOP, "--start", record, "--max-iter", 0, "--json").records
    assert started["objective"] == pytest.approx(4520)
    empty = cli("solve", WORKSHOP, "--start", write("s.json", '{"status": "infeasible"}'))
    assert (empty.code, "holds no plan" in empty.err) == (2, True)


def test_what_has_no_evidence_is_told(checked):
    notes = checked(WORKSHOP, lambda _: None, "--sensitivity")["notes"]
    assert "`sensitivity` is not verified" in notes


@pytest.mark.parametrize(("bound", "status"), [(4600, "valid"), (4500, "invalid")])
def test_a_bound_without_duals_may_not_pass_its_plan(checked, bound, status):
    change = {"method": "ellipsoid", "duals": None, "reduced_costs": None, "bound": bound}
    assert checked(WORKSHOP, lambda record: record.update(change))["status"] == status


def test_tolerance_and_columns_left_out(cli, write):
    solution = write("s.sol", "desks 10.001\n")
    ran = cli("check", WORKSHOP, solution)
    assert ran.code == 1
    assert "1.0e-04  upper bound of column desks" in ran.out
    assert "3 columns left out" in ran.out
    assert "may need a larger --tolerance" in ran.out
    assert cli("check", WORKSHOP, solution, "--tolerance", 1e-3).code == 0


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('{"status": "optimal", "x": {"stools": 1}}', "'stools', which the model lacks"),
        ('{"status": "optimal", "x": {"desks": NaN}}', "not 'NaN'"),
        ('{"status": "optimal", "x": [1]}', "by name"),
        ('{"status": "error"}', "no result"),
        ('{"status": "optimal"}\n{"status": "optimal"}', "s:2: bad JSON: it holds more than one"),
        ('{"status": "optimal", "x": {"desks": 1, "desks": 2}}', "second value for 'desks'"),
        ('{"status": "optimal", "exact": 1}', "must be an object"),
        ("stools 1\n", "no column 'stools'"),
        ("Optimal - objective value 0\n 0 chairs\n", "s:2: "),
        ("Model status\nOptimal\nObjective 0\n", "no `# Columns` line"),
        ("Model status\nInfeasible\n\n# Primal solution values\nNone\n", "there is no plan"),
        ("=infeas=\n", "there is no plan"),
        ("c Problem:\ns bas 3 4 f f 4520\ni 1 b 1 0\n", "lists 0 of its 4 columns"),
    ],
)
def test_an_unreadable_solution(cli, write, text, message):
    ran = cli("check", WORKSHOP, write("s", text), "--json")
    assert (ran.code, ran.records[0]["status"]) == (2, "error")
    assert message in ran.err
