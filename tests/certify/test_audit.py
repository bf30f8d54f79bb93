"""False evidence, padded so that its error is tiny beside its own terms."""

import json

import pytest

TWINS = " p: u - v = 0\n q: u - v = 0\n"
FALSE = {
    "a huge plan for rows that conflict": (
        "min\n 0 x\nst\n a: x - y >= 1\n b: x - y <= 0\n",
        {"status": "time_limit", "x": {"x": 1e20, "y": 1e20}},
        "lower bound of row",
    ),
    "the same within huge bounds": (
        "min\n 0 x\nst\n a: x - y >= 0.01\n b: x - y <= 0\nbounds\n x <= 3e20\n",
        {"status": "time_limit", "x": {"x": 1e20, "y": 1e20}},
        "lower bound of row",
    ),
    "huge duals that cancel": (
        f"max\n u\nst\n{TWINS} r: u <= 5\n",
        {"status": "optimal", "x": {}, "duals": {"p": 1e20, "q": -1e20}},
        "sign of the reduced cost of column",
    ),
    "the same with a bound to lean on": (
        f"max\n u\nst\n{TWINS}bounds\n u <= 5\n",
        {"status": "optimal", "x": {}, "duals": {"p": 1e20, "q": -1e20}},
        "gap",
    ),
    "costs that are all tiny": (
        "max\n 1e-7 x\nst\n r: x <= 1e12\n",
        {"status": "optimal", "x": {}, "duals": {}},
        "sign of the reduced cost of column",
    ),
    "huge multipliers that cancel": (
        f"min\n u\nst\n{TWINS} r: u >= 1e9\n",
        {"status": "infeasible", "ray": {"p": 1e20, "q": -1e20, "r": 1}},
        "missing bound of column",
    ),
    "a huge direction that costs nothing": (
        "max\n x\nst\n a: x + u - v <= 1\n b: u - v >= 0\n",
        {"status": "unbounded", "x": {}, "ray": {"x": 1, "u": 1e20, "v": 1e20}},
        "ray against row",
    ),
}


@pytest.fixture
def check(cli, write):
    def run(text, record):
        files = write("m.lp", text + "end\n"), write("s.json", json.dumps(record))
        return cli("check", *files, "--json").records[0]

    return run


@pytest.mark.parametrize(("text", "record", "kind"), FALSE.values(), ids=FALSE)
def test_padding_hides_nothing(check, text, record, kind):
    found = check(text, record)
    assert (found["status"], found["violations"][0]["kind"]) == ("invalid", kind)


@pytest.mark.parametrize("scale", [1e-200, 1, 1e200])
@pytest.mark.parametrize(("leak", "status"), [(1e-15, "valid"), (1e-5, "invalid")])
def test_the_scale_of_a_ray_does_not_matter(check, scale, leak, status):
    ray = {"low": scale * (1 + leak), "high": -scale}
    text = "min\n x\nst\n low: x + y >= 2\n high: x + y <= 1\n"
    found = check(text, {"status": "infeasible", "ray": ray})
    assert found["status"] == status
    assert "rules out the plans with values below" in found["notes"][0]
    ray = {"x": scale * (1 + leak), "y": scale}
    found = check("max\n x\nst\n r: x - y <= 1\n", {"status": "unbounded", "x": {}, "ray": ray})
    assert found["status"] == status


def test_a_model_of_large_numbers_gets_room_for_rounding(check):
    text = "min\n x\nst\n a: x >= 1e11\n b: x - 3 y = 0\n"
    record = {"status": "time_limit", "x": {"x": 1e11, "y": 1e11 / 3}}
    assert check(text, record)["status"] == "valid"


def test_a_far_bound_earns_no_room_for_rounding(check):
    text = "min\n 0 x\nst\n a: x - y >= 0.0005\n b: x - y <= 0\nbounds\n x <= 1e15\n"
    assert check(text, {"status": "time_limit", "x": {"x": 1e15, "y": 1e15}})["status"] == "invalid"


def test_a_small_gain_is_followed_to_a_far_bound(check):
    text = "max\n x + 1e-9 y\nst\n r: x <= 1\nbounds\n y <= 1e15\n"
    record = {"status": "optimal", "x": {"x": 1}, "duals": {"r": 1}}
    assert check(text, record)["violations"][0]["kind"] == "gap"


@pytest.mark.parametrize(
    ("x", "status"),
    [({"a": 1, "b": 1}, "invalid"), ({"a": 1, "b": 0.9999998}, "invalid"), ({"a": 1}, "valid")],
)
def test_a_row_of_whole_numbers_holds_exactly(check, x, status):
    text = "max\n a + b\nst\n budget: 12000000 a + 8000001 b <= 20000000\nbinary\n a b\n"
    found = check(text, {"status": "time_limit", "nodes": 1, "x": x})
    assert found["status"] == status
    assert ("row budget" in "".join(found["faults"])) == (status == "invalid")
    assert check(text, {"status": "time_limit", "relaxed": True, "x": x})["status"] == "valid"
