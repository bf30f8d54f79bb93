"""`check` on certificates: one written by hand, and mangled ones from the solver."""

import json
import random
from fractions import Fraction

import pytest
from awkward import case_of
from proofs import audited, record_of
from rational import true_verdict

from adaptive import solve
from adaptive.core.certificate import Leaf, parsed_step, step_text

MODEL = "min\n 3 x + 2 y\nst\n a: 2 x + 2 y >= 3\n b: 3 x - y >= 0\ngeneral\n x y\nend\n"
CUT = ["cut 2 0:1 1:1", "leaf 2 0:1"]
SPLIT, EMPTY, BOUNDED = TREE = ["split 0 0:1", "leaf 0 1:1 2:1", "leaf 1 2:2"]


@pytest.fixture
def check(cli, write):
    def run(model=MODEL, cut=CUT, tree=TREE, flags=("--tolerance", 0), **changes):
        record = {"status": "optimal", "nodes": 3, "objective": 5, "x": {"x": 1, "y": 1}}
        record |= {"certificate": {"version": 1, "cuts": [cut], "tree": tree}} | changes
        files = write("m.lp", model), write("p.json", json.dumps(record))
        return cli("check", *files, "--json", *flags)

    return run


@pytest.mark.parametrize(
    "changes",
    [
        {},
        {"tree": [SPLIT, EMPTY, "leaf 1e3 2:2e3"]},
        {"tree": [SPLIT, "leaf 0 -1:-4 1:1 2:1", "leaf 1 -1:1 2:2"]},
        {"tree": ["split -1 0:-1", BOUNDED, EMPTY]},
        {"tree": ["leaf 4 1:1 2:9"]},  # 4.5, which is rounded up
        {"cut": ["cut 2 0:1 1:1", "split 1 0:1 1:1", "leaf 0 -1:-2 0:1", "leaf 1 -1:1"]},
    ],
)
def test_a_true_proof_leaves_no_gap(check, changes):
    ran = check(**changes)
    [record] = ran.records
    assert (ran.code, record["bound"], record["gap"], record["notes"]) == (0, 5, 0, [])


FALSE = {
    "a leaf is missing": {"tree": [SPLIT, EMPTY]},
    "a leaf is missing from the tree": {"tree": []},
    "a split is missing": {"tree": [BOUNDED, BOUNDED]},
    "step 2 of the tree add up to no contradiction": {"tree": ["split 1 0:1", EMPTY, BOUNDED]},
    "step 3 of the tree proves only the bound 4": {
        "tree": ["split -1 0:1", "leaf 0 -1:-1", BOUNDED]
    },
    "step 1 of the tree is not": {"tree": ["split 0.5 0:1", EMPTY, BOUNDED]},
    "splits on column 'x', which is continuous": {
        "model": MODEL.replace("x y", "y").replace(">= 3", ">= 4")
    },
    "column 'y' has no upper bound": {"tree": [SPLIT, EMPTY, "leaf 1 2:3"]},
    "proves only the bound 4, so": {"tree": [SPLIT, EMPTY, "leaf 1 2:1"]},
    "wrong sign for row 'b'": {"tree": [SPLIT, EMPTY, "leaf 1 1:-1 2:2"]},
    "negative weight": {"tree": [SPLIT, EMPTY, "leaf -1 2:2"]},
    "cut 1 is not proven": {"cut": ["cut 3 0:1 1:1", "leaf 2 0:1"]},
    "uses row 2, which does not hold there": {"cut": ["cut 2 0:1 1:1", "leaf 1 2:1"]},
    "uses row -2": {"tree": [SPLIT, EMPTY, "leaf 1 -2:1"]},
    "uses column 2": {"tree": ["split 0 2:1", EMPTY, BOUNDED]},
    "two terms for one index": {"tree": [SPLIT, EMPTY, "leaf 1 2:2 2:2"]},
    "does not begin with its inequality": {"cut": ["leaf 2 0:1"]},
    "the plan is not shown to be the best": {"objective": 6, "x": {"x": 2, "y": 0}},
    "cut 1 is not proven:": {"model": MODEL.replace(">= 3", ">= 2")},
    "cut 1 is not": {"model": MODEL.replace("x y", "x")},
    "no contradiction": {"model": MODEL.replace(">= 0", ">= -2")},
    "and not that there is no plan": {"status": "infeasible", "x": None, "objective": None},
    "not for its relaxation": {"relaxed": True},
    "does not go with duals": {"duals": {"a": 1}},
}


@pytest.mark.parametrize("flags", [(), ("--tolerance", 0)], ids=["default", "exact"])
@pytest.mark.parametrize("cause", FALSE)
def test_a_false_proof_is_rejected_with_its_cause(check, cause, flags):
    ran = check(**FALSE[cause], flags=flags)
    assert ran.code == 1
    assert cause in "".join(ran.records[0]["faults"])


def test_a_stop_may_state_only_the_bound_that_is_proven(check):
    stop = {"status": "time_limit", "tree": [BOUNDED]}
    assert check(**stop, bound=4).code == 0
    [record] = check(**stop, bound=4.5).records
    assert (record["status"], record["violations"][0]["kind"]) == ("invalid", "stated bound")


def test_without_a_certificate_optimality_is_not_verified(check):
    ran = check(certificate=None)
    assert (ran.code, ran.records[0]["gap"]) == (0, None)
    assert "not optimality" in ran.records[0]["notes"][0]


@pytest.mark.parametrize(
    ("certificate", "cause"),
    [
        ([], "must be an object"),
        ({"cuts": [], "tree": TREE}, "no version"),
        ({"version": 2, "cuts": [], "tree": TREE}, "we read version 1"),
        ({"version": 1, "cuts": CUT, "tree": TREE}, "must list strings"),
        ({"version": 1, "cuts": [], "tree": [1]}, "must list strings"),
    ],
)
def test_another_format_is_unreadable(check, certificate, cause):
    ran = check(certificate=certificate)
    assert ran.code == 2
    assert cause in ran.err


def test_a_deep_tree_needs_no_recursion(check):
    tree = [SPLIT, EMPTY] + [f"split {k} 1:1" for k in range(20_000, 0, -1)] + [BOUNDED] * 20_001
    assert check(tree=tree).code == 0


@pytest.mark.parametrize("base", [0, -7, 10, -10])
@pytest.mark.parametrize("power", [1, 3, 41, 541, 5001])
def test_steps_keep_their_numbers(base, power):
    value = base**power
    leaf = Leaf(abs(value), {-1: value, 12: value + 1})
    assert parsed_step(step_text(leaf)) == leaf


def mangle(rng, steps):
    k = rng.randrange(len(steps))
    words = steps[k].split(" ")
    at = rng.randrange(len(words))
    index, colon, _ = words[at].rpartition(":")
    junk = rng.choice(["0", "1", "-1", "2", "-3", "1e9", "-1e999", "", "x", "1/2", "9" * 5000])
    match rng.randrange(6):
        case 0:
            del steps[k]
        case 1:
            steps.insert(rng.randrange(len(steps)), steps[k])
        case 2:
            steps[k] = " ".join(words[:at] + words[at + 1 :])
        case 3:
            steps[k] = " ".join([*words[:at], f"{junk}:1", *words[at + 1 :]])
        case _:
            steps[k] = " ".join([*words[:at], index + colon + junk, *words[at + 1 :]])


@pytest.mark.parametrize("seed", [k for k in range(90) if k % 3 and k % 4 != 3])
def test_no_mangled_certificate_proves_what_is_false(seed):
    (model, box), rng = case_of(seed), random.Random(seed)
    status, optimum = true_verdict(model, box)
    text = json.dumps(record_of(model, solve(model, exact=True)))
    sign = 1 if model.sense == "max" else -1
    for _ in range(25 if status == "optimal" else 0):
        record = json.loads(text)
        trees = [record["certificate"]["tree"], *record["certificate"]["cuts"]]
        for _ in range(rng.randint(1, 3)):
            mangle(rng, rng.choice([tree for tree in trees if tree] or [["leaf 1"]]))
        found = audited(model, record)
        assert "the certificate proves that there is no plan" not in found.faults
        if found.bound is None:
            assert found.faults
        else:
            assert sign * (Fraction(int(found.bound.p), int(found.bound.q)) - optimum) >= 0
