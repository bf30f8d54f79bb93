import pickle
import subprocess
import sys

import numpy as np
import pytest
from scipy import optimize, sparse

import adaptive

PARTS = ("ineqlin", "eqlin", "lower", "upper")
PLANE = {"c": [-1, 4], "A_ub": [[-3, 1], [1, 2]], "b_ub": [6, 4]}


def random_arguments(seed):
    """Numbers in general position, so that the optimum and its marginals are unique."""
    rng = np.random.default_rng(seed)
    n = rng.integers(2, 9)
    x = rng.normal(size=n)
    A_ub, A_eq = rng.normal(size=(rng.integers(7), n)), rng.normal(size=(rng.integers(n), n))
    form = [np.asarray, np.ndarray.tolist, sparse.csr_array, sparse.coo_matrix][seed % 4]
    arguments = {
        "c": rng.normal(size=n),
        "bounds": [
            (rng.choice([None, v - 1, v - rng.random()]), rng.choice([None, v + 2])) for v in x
        ],
    }
    if len(A_ub):
        arguments |= {"A_ub": form(A_ub), "b_ub": A_ub @ x + rng.uniform(-1, 2, len(A_ub))}
    if len(A_eq):
        arguments |= {"A_eq": form(A_eq), "b_eq": A_eq @ x}
    return arguments


def assert_same(ours, theirs):
    assert ours.keys() >= theirs.keys()
    assert (ours.status, ours.success) == (theirs.status, theirs.success)
    pairs = [(ours[key], theirs[key]) for key in ("x", "fun", "slack", "con")]
    pairs += [
        (ours[key][part], theirs[key][part]) for key in PARTS for part in ("residual", "marginals")
    ]
    for got, expected in pairs:
        if expected is None:
            assert got is None
        else:
            assert np.shape(got) == np.shape(expected)
            np.testing.assert_allclose(got, expected, rtol=1e-7, atol=1e-7)


def test_random_models_match_scipy_field_by_field():
    statuses = []
    for seed in range(300):
        arguments = random_arguments(seed)
        theirs = optimize.linprog(**arguments, options={"presolve": False})
        assert_same(adaptive.linprog(**arguments), theirs)
        statuses.append(theirs.status)
    assert min(map(statuses.count, (0, 2, 3))) > 10


def test_integers_match_scipy():
    solved = 0
    for seed in range(60):
        arguments = random_arguments(seed) | {"bounds": (-3, 3), "options": {"mip_rel_gap": 0}}
        arguments["integrality"] = np.arange(len(arguments["c"])) % 2
        ours, theirs = adaptive.linprog(**arguments), optimize.linprog(**arguments)
        assert ours.status == theirs.status
        if ours.success:
            assert ours.keys() >= theirs.keys()
            # HiGHS lets an integer be 1e-6 off.
            for key in ("x", "fun", "slack", "mip_dual_bound", "mip_gap"):
                assert ours[key] == pytest.approx(theirs[key], abs=1e-5), (seed, key)
            solved += 1
    assert solved > 30


@pytest.mark.parametrize(
    "bounds",
    [
        None, [], (-3, 9), [(-3, 9)], [[-3], [9]], [(None, None), (-3, None)], (1, 0),
        np.array([[-np.inf, np.inf], [-3, np.nan]]), [(1, 1), (-2, 5)], (np.inf, None),
    ],
)  # fmt: skip
def test_forms_of_bounds(bounds):
    assert_same(adaptive.linprog(**PLANE, bounds=bounds), optimize.linprog(**PLANE, bounds=bounds))


def test_bounds_object():
    assert adaptive.linprog(**PLANE, bounds=optimize.Bounds(-3, [9, 9])).x.tolist() == [9, -3]


def test_arguments_come_in_scipy_order():
    arguments = [[[-1], [4]], [[-3, 1]], 6, [[1, 2]], [[4]], (-3, None), "highs-ds", None, {}]
    assert_same(adaptive.linprog(*arguments), optimize.linprog(*arguments))


def test_result_has_attributes_and_keys():
    result = pickle.loads(pickle.dumps(adaptive.linprog(**PLANE)))
    assert result.fun == result["fun"] == -4
    assert result.ineqlin.marginals.tolist() == [0, -1]
    assert "successfully" in result.message
    assert not hasattr(result, "missing")


def test_start_and_limits(capsys):
    arguments = PLANE | {"options": {"maxiter": 0, "presolve": False, "disp": True}}
    stopped = adaptive.linprog(**arguments, x0=[1, 1])
    assert (stopped.status, stopped.success) == (1, False)
    assert -4 < stopped.fun <= 3
    assert min(stopped.slack) >= 0
    assert stopped.ineqlin.marginals is None
    assert "Iteration limit" in capsys.readouterr().out


def test_unknown_options_warn():
    with pytest.warns(UserWarning, match="ignored: tol"):
        assert adaptive.linprog(**PLANE, options={"tol": 1e-3}).success


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"c": [[1, 2], [3, 4]]}, "c must have one dimension"),
        ({"c": [1, None]}, "c must not hold"),
        ({"A_ub": [1, 2]}, "A_ub needs a row"),
        ({"A_ub": [[1, np.nan], [0, 1]]}, "A_ub must not hold"),
        ({"b_ub": None}, "each entry of b_ub"),
        ({"b_eq": [1]}, "each entry of b_eq"),
        ({"bounds": [(0, 1)] * 3}, "bounds must be one pair or 2 pairs"),
        ({"bounds": "free"}, "real numbers"),
        ({"integrality": [0, 4]}, "integrality must be"),
        ({"integrality": [0, 1, 1]}, "3 entries"),
        ({"x0": [1]}, "needs 2"),
        ({"method": "magic"}, "unknown method"),
    ],
)
def test_bad_arguments(change, cause):
    with pytest.raises(ValueError, match=cause):
        adaptive.linprog(**PLANE | change)


def test_ctrl_c_is_not_a_status(monkeypatch):
    def interrupt(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr("adaptive._dispatch._solve", interrupt)
    with pytest.raises(KeyboardInterrupt):
        adaptive.linprog(**PLANE)


def test_scipy_optimize_is_not_imported():
    code = "import sys, adaptive; print(adaptive.linprog([1], [[-1]], [-2]).fun, *sys.modules)"
    words = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert words[0] == "2.0"
    assert "scipy.optimize" not in words
