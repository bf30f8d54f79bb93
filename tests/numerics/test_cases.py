"""Small models that once got a wrong verdict, or none."""

import csv
from pathlib import Path

import numpy as np
import pytest
from awkward import judged, with_rows
from helpers import INF, in_floats, solve_with
from rational import true_verdict

from adaptive import Model, solve

SOUND = ("right", "undecided")
FOLDER = Path(__file__).parent / "cases"
with (FOLDER / "expected.csv").open() as lines:
    FILES = {row["file"]: row for row in csv.DictReader(lines)}

# Each is a fault of one deduction, which must be sound without the exact search behind it.
DEDUCTIONS = {
    "a derived bound is a hair too tight": Model(
        [1, 1, 1], [[1, 1, 0], [1, 900, -1000]], [-INF, -100], [1, -100], 0, 10, integer=[0, 0, 1]
    ),
    "a cent is lost beside a million": Model(
        [1, 1], [[0.01, 1e6]], 4000000.01, 4000000.01, 0, 10, integer=True
    ),
    "a cut loses the digits of a tiny term": Model(
        [-3, 0, 293, 221],
        [[0, -50, -18, 17], [0, 0, -56, 16], [0, 52, 0, 0], [1, 0, -8e7, 0], [0, 1, 0, -4e12]],
        [-INF, -40, 97, -INF, -INF],
        [-101, -40, INF, 0, 0],
        upper=[3, 3, 1, 1],
        integer=True,
    ),
    "a forcing row hands its error on": Model(
        [-1, 1],
        [[-460000013.68, 0.965], [0, 2000014.72], [22e6, 0], [-0.01, 13.35]],
        [-2300000068.4, -INF, 11e7, -0.05],
        [INF, 0.01, 11e7, -0.05],
        [0, -INF],
        [7, 10],
        integer=[1, 0],
    ),
    "scaling to whole numbers magnifies presolve's rounding": Model(
        [0, 0, -0.87, 0, -63],
        [[-0.00062, 3, -10, 0, -230], [0.38, 1e4, 1e3, 1e6, -0.034], [-2, 0, 3, 0, 1e6]],
        [-1409, 17971999.796, 6000006],
        [-1409, 17971999.796, 6000006],
        [0, -3, 0, 0, -3],
        [1, -1, 3, INF, 26],
        integer=[1, 1, 1, 0, 0],
    ),
    "an emptied row keeps a rounding error": Model(
        [93, 0, 8.1, 65, 0.9],
        [[0.001, 0, 1000, 54e6, 0], [1, 0.98, 0, 7.4e-6, 40], [0, 0.056, 0, 0, 0.001]],
        [-INF, -36.06, 0.167],
        [0.001, -36.06, 0.167],
        [0, 0, -1, 0, -1],
        [1, 3, 0, 3, 1],
        integer=True,
    ),
    "a row widened by its error lets presolve drop the only plan": Model(
        [0, 0, 0, 0],
        [
            [0, 0, 6.72, -5928029.03],
            [-8538709.85, 0, 0, -9.14],
            [0, 5.78, 6178903.6, 0],
            [0, 0, 0, 8964374.35],
        ],
        *[[-11856024.46, -8538728.13, 30894523.78, 17928748.7]] * 2,
        upper=[1, 1, 10, 5],
        integer=[1, 1, 0, 0],
    ),
    "a tiny entry of a Farkas ray is real": Model(
        [-1, -1, 0, 1, 0, -1, -1],
        [
            [-16.72, -0.001, 0.001, 0, 31e6, -0.001, 0],
            [-3300001.39, 0, 0, 0.01, -42e5, 0, -0.01],
            [13.39, -15e7, 370000003.56, 3e5, -0.01, 420000019.28, 2.12],
        ],
        [92999983.277, -15900001.35, 3760300145.52],
        [92999983.277, -15900001.35, INF],
        [-1, -3, 0, 0, -3, 0, -3],
        [2, -2, 1, INF, 7, INF, -2],
        integer=[1, 1, 1, 0, 0, 0, 0],
    ),
}


@pytest.mark.parametrize("flags", [(), ("--no-presolve",)], ids=["presolve", "no presolve"])
@pytest.mark.parametrize("name", FILES)
def test_file(cli, tmp_path, name, flags):
    expected, solution = FILES[name], tmp_path / "s.json"
    ran = cli("solve", FOLDER / name, "--time-limit", 5, "-o", solution, "--json", *flags)
    [record] = ran.records
    assert record["status"] == expected["status"]
    if expected["objective"]:
        assert record["objective"] == pytest.approx(float(expected["objective"]), rel=1e-12)
    assert (record["nodes"] or 0) < 2000
    assert cli("check", FOLDER / name, solution).code == 0
    assert f"Status:     {expected['status']}" in cli("solve", FOLDER / name, *flags).out


@pytest.mark.parametrize("presolve", [True, False])
@pytest.mark.parametrize("name", DEDUCTIONS)
def test_deduction(name, presolve):
    model = DEDUCTIONS[name]
    result = solve_with(model, ["confirmation"], presolve=presolve)
    assert judged(model, result, *true_verdict(model)) == "right"


@pytest.mark.parametrize("presolve", [True, False])
@pytest.mark.parametrize("noise", [1e-16, 1e-32])
def test_noise_does_not_steer_the_engine(noise, presolve):
    model = Model([1, 1], [[1, 1], [1, noise]], row_upper=[1, 3], upper=[10, 1], sense="max")
    result = in_floats(model, presolve=presolve)
    assert (result.status, result.objective) == ("optimal", 1)


def test_a_large_model_survives_noise():
    rng = np.random.default_rng(0)
    A = rng.integers(1, 9, (150, 200)) * (rng.random((150, 200)) < 0.1)
    clean = Model(rng.integers(1, 9, 200), A, row_upper=100, upper=5, sense="max")
    noisy = solve(clean.replace(A=np.where(A, A, 1e-32 * (rng.random(A.shape) < 0.02))))
    assert (noisy.objective, noisy.message) == (pytest.approx(solve(clean).objective), None)


def test_a_chain_of_substitutions_gives_no_false_bound():
    A = [
        [0, 0, -300, 9e7, -9e-4, 0],
        [-6e6, 0, 0, -1e6, 9e-5, 7000],
        [0, 2, 0, 0, 0, 0],
        [0, -7e-5, 0, -9000, -8e6, -1e-6],
    ]
    sides = [89999699.9991, -985999.99991, 2, -8009000.000072]
    upper, integer = [1, 1, 1, 1, 1000, INF], [1, 1, 1, 1, 0, 0]
    model = Model([0, 0, 0, 0, 0, -5e6], A, sides, sides, upper=upper, integer=integer)
    for limit in range(4):
        assert judged(model, solve(model, max_iter=limit), *true_verdict(model)) in SOUND


def test_extreme_entries_get_a_second_opinion_in_a_larger_model():
    A = [[0.2, 0, 0, 0, 0], [0, -7, 0, -40, 0], [500, 0, 0, -0.07, -6e7], [0, 0, 900, 0, 5e-6]]
    sides = [0.2, -INF, -299999500.07, -INF], [0.2, -70.08, -299999500.07, 2.5e-5]
    model = Model([0, 0, 0, 5e5, 0], A, *sides, [0, 0, 0, -INF, 0], [1000, 10, 1000, 1000, INF])
    padded = with_rows(model, np.ones((260, 5)), np.full(260, -INF), np.full(260, 1e4))
    assert solve(padded).objective == pytest.approx(float(true_verdict(model)[1]))
