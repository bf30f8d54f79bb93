import itertools
import math
import runpy
import subprocess
import sys
from types import SimpleNamespace

import cvxpy
import numpy as np
import pytest
from helpers import ROOT, oracle
from scipy import stats

from adaptive import Model, solve
from adaptive.bench.integer_families import power_schedule

# 46.25 is the optimum over all patterns, and 6.30% that of the convex model; see the tests below.
LAST_WORDS = {
    "benders.py": ["costs 59704."],
    "inventory.py": ["The model 'both' fits best", "so order"],
    "truss.py": ["weighs 1593.18.", "less than 1591.2."],
    "column_generation.py": ["46.25 rolls", "47 whole rolls"],
    "cutting_planes.py": ["the return is 6.30%, at a risk of 10.00%"],
    "travelling_salesman.py": ["40 towns has the length 556"],
}


def programs():
    """Return today's examples, and the released ones that differ from them."""
    folders = [ROOT / "examples", *sorted((ROOT / "tests" / "compatibility").glob("*/examples"))]
    found = {}
    for folder in folders:
        data = tuple(path.read_bytes() for path in sorted((folder / "data").iterdir()))
        for path in sorted(folder.glob("*.py")):
            found.setdefault((path.read_bytes(), data), path)
    return list(found.values())


@pytest.mark.parametrize("path", programs(), ids=lambda path: str(path.relative_to(ROOT)))
def test_an_example_runs(path, tmp_path):
    command = [sys.executable, "-W", "error", path]
    ran = subprocess.run(command, capture_output=True, text=True, cwd=tmp_path)
    assert (tmp_path / f"{path.stem}.png").exists() == ("savefig" in path.read_text())
    assert (ran.returncode, ran.stderr) == (0, "")
    assert all(words in ran.stdout for words in LAST_WORDS[path.name])


def test_the_optimum_over_all_patterns():
    stock = runpy.run_path(str(ROOT / "examples" / "column_generation.py"))
    counts = np.array(list(itertools.product(range(6), repeat=len(stock["WIDTHS"]))))
    patterns = counts[counts @ stock["WIDTHS"] <= stock["ROLL"]]
    model = Model(np.ones(len(patterns)), patterns.T, row_lower=stock["DEMAND"])
    assert oracle(model) == ("optimal", pytest.approx(46.25))


def test_the_optimum_of_the_convex_portfolio():
    data = runpy.run_path(str(ROOT / "examples" / "cutting_planes.py"))
    x, rho = cvxpy.Variable(4, nonneg=True), data["CORRELATION"]
    spread = cvxpy.multiply(data["DEVIATIONS"], x)
    variance = (1 - rho) * cvxpy.sum_squares(spread) + rho * cvxpy.sum(spread) ** 2
    limits = [cvxpy.sum(x) == 1, variance <= data["RISK"] ** 2]
    assert f"{cvxpy.Problem(cvxpy.Maximize(data['RETURNS'] @ x), limits).solve():.2%}" == "6.30%"


def example(name):
    return SimpleNamespace(**runpy.run_path(str(ROOT / "examples" / f"{name}.py")))


def test_the_ten_bar_truss():
    code = example("truss")
    truss, start = code.Truss(ROOT / "examples" / "data" / "ten-bars.toml"), np.full(10, 10.0)
    sigma, slopes = truss.stresses(start)
    differences = [truss.stresses(start + 1e-6 * step)[0] - sigma for step in np.eye(10)]
    assert sigma[0] == pytest.approx(19.5365, abs=1e-4)
    assert slopes == pytest.approx(1e6 * np.transpose(differences), abs=1e-5)
    areas = code.lightest(truss)
    expected = [7.93787, 0.1, 8.06213, 3.93787, 0.1, 0.1, 5.74472, 5.56899, 5.56899, 0.1]
    assert areas == pytest.approx(expected, abs=1e-5)
    assert (truss.weights @ areas, code.plastic_bound(truss)) == pytest.approx((1593.18091, 1591.2))


def test_the_three_bar_truss():
    code = example("truss")
    truss = code.Truss(ROOT / "examples" / "data" / "three-bars.toml")
    areas, outer = code.lightest(truss), (3 + math.sqrt(3)) / 6
    assert areas == pytest.approx([outer, 1 / math.sqrt(6), outer], abs=1e-4)
    expected = math.sqrt(2) + math.sqrt(6) / 2, 11 * math.sqrt(2) / 7
    assert (truss.weights @ areas, code.plastic_bound(truss)) == pytest.approx(expected)


@pytest.mark.parametrize("roller", ['"y"', '"Y"', '["y"]'])
def test_a_roller_takes_no_thrust(write, roller):
    """The bridge is then statically determinate, so its forces follow from equilibrium alone."""
    code, text = example("truss"), (ROOT / "tests" / "io" / "sheets" / "roller.toml").read_text()
    truss = code.Truss(write("t.toml", text.replace('E = "y"', f"E = {roller}")))
    areas = np.linspace(1, 2, 7)
    forces = truss.stresses(areas)[0].reshape(2, 7) * areas
    assert forces[:, :2] == pytest.approx(np.array([[1e5 / 3, 1e5 / 3], [47500, 47500 / 3]]))
    weight = truss.weights @ code.lightest(truss)
    assert [weight, code.plastic_bound(truss)] == pytest.approx([60.3927] * 2, abs=1e-4)


def test_the_forecasts():
    y, smoothed = np.array([10, 20, 14, 24, 17, 29, 21, 32.0]), example("inventory").smoothed
    models = (0, None), (0.25, None), (0, 0.25), (0.25, 0.25)
    errors = [np.sum((y[2:] - smoothed(y, 2, 0.5, *weights)[:-1]) ** 2) for weights in models]
    assert errors == pytest.approx([315.5986, 274.6235, 59.4531, 22.0790], abs=1e-4)


def test_the_safety_stocks():
    code = example("inventory")
    shares = [f(0.05, 10, s) for s in (0, 0.1) for f in (code.prekopa_share, code.exact_share)]
    assert shares == pytest.approx([0.387023, 0.368663, 0.407958, 0.394206], abs=1e-6)
    assert shares[1] == pytest.approx(stats.ksone.isf(0.05, 10))
    stocks = [code.wiener_stock(0.05, mu, 20, 4) for mu in (-5, 0, 5)]
    assert stocks == pytest.approx([62.4251, 78.3986, 95.7426], abs=1e-4)


def test_random_lots_need_the_larger_stock():
    rng = np.random.default_rng(0)
    times = np.sort(rng.random((20_000, 10)))
    lots = rng.dirichlet(np.ones(10), 20_000)
    deficits = (times - (lots.cumsum(axis=1) - lots)).max(axis=1)
    share = example("inventory").prekopa_share(0.05, 10)
    risks = [np.mean(deficits > share * factor) for factor in (1, math.hypot(1, 1))]
    assert risks == pytest.approx([0.14, 0.02], abs=0.01)


def test_benders_on_three_plants():
    least, most = np.diag([30, 20, 10]), np.diag([80, 60, 40])
    A = np.block([[-least, np.eye(3)], [most, -np.eye(3)], [np.zeros(3), np.ones(3)]])
    costs, upper = [100, 60, 20, 2, 3, 5], [1] * 3 + [np.inf] * 3
    model = Model(costs, A, [0] * 6 + [110], upper=upper, integer=[1, 1, 1, 0, 0, 0])
    decomposition = example("benders").Decomposition(model)
    assert list(decomposition.bounds())[-1] == pytest.approx((410, 410))
    assert decomposition.parts[0].lp.solve().x[3:6] == pytest.approx([80, 30, 0])


@pytest.mark.parametrize(("n", "seed"), [(1, 0), (2, 3), (3, 0), (3, 1)])
def test_benders_agrees_with_solve(n, seed):
    model = power_schedule(n, seed)
    lower, upper = np.transpose(list(example("benders").Decomposition(model).bounds()))
    optimum = solve(model).objective
    assert (lower[-1], upper[-1]) == pytest.approx((optimum, optimum))
    assert lower.max() - 1e-3 <= optimum <= upper.min() + 1e-3


@pytest.mark.parametrize(
    ("text", "outcome"),
    [
        ("Demand; widgets\nq,demand\n1,112\n2,148\n", [112, 148]),
        ("q;demand\n1;112,5\n;\n2;98\n", [112.5, 98]),
        ("112\n148\n", [112, 148]),
        ("demand\n112,5\n148,2\n", "decimal point"),
        ("Demand,2024\n1,112\n", "need a header"),
        ("q;demand\n1;1.120\n2;980\n", "decimal or thousands"),
        ("q,demand\n1,112\nTotal,112\n", "no period"),
    ],
)
def test_demands_are_read_as_meant_or_refused(text, outcome, write):
    demands = runpy.run_path(str(ROOT / "examples" / "inventory.py"))["demands"]
    if isinstance(outcome, list):
        assert demands(write("d.csv", text)).tolist() == outcome
    else:
        with pytest.raises(ValueError, match=outcome):
            demands(write("d.csv", text))


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("compression = 25", "compression = -25", "positive"),
        ("[[loads]]", "[loads]", "begins with"),
        ("2 = [0, -100]", "2 = [0, -100, 0]", "coordinates"),
        ("1 = [720, 360]", "1 = [720, 0]", "no length"),
        ("density =", "safety = 2\ndensity =", "'safety' is unknown"),
        ("least_area", "least-area", "'least-area' is unknown"),
        ("4 = [0, -100]", "[[load]]\n4 = [0, -100]", "'load' is unknown"),
        ("6 = [0, 0]", "6 = [0, 0]\ndensity = 2", "'density' stands among the nodes"),
        ("4 = [0, -100]", "4 = [0, nan]", "no list of numbers"),
        ("tension = 25 ", "tension = true ", "positive"),
        ("[5, 3],", "[5, 3, 1],", "two nodes"),
        ("fixed = [5, 6]", 'fixed = "56"', "fixed lists nodes"),
        ("fixed = [5, 6]", 'fixed = {5 = "xy", 6 = "roller"}', "node 6 must be fixed in some of"),
        ("fixed = [5, 6]", 'fixed = {5 = "xy", 6 = "z"}', "some of 'xy', not 'z'"),
        ("fixed = [5, 6]", 'fixed = {5 = "xy", 6 = false}', "not False"),
        ("fixed = [5, 6]", 'fixed = {5 = "y", 6 = "y"}', "mechanism"),
    ],
)
def test_a_bad_truss_is_refused(old, new, cause, write):
    text = (ROOT / "examples" / "data" / "ten-bars.toml").read_text().replace(old, new)
    with pytest.raises(ValueError, match=cause):
        runpy.run_path(str(ROOT / "examples" / "truss.py"))["Truss"](write("t.toml", text))
