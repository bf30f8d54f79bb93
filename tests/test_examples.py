import itertools
import runpy
import subprocess
import sys

import cvxpy
import numpy as np
import pytest
from helpers import ROOT, oracle

from adaptive import Model

# 46.25 is the optimum over all patterns, and 6.30% that of the convex model; see the tests below.
LAST_WORDS = {
    "column_generation.py": ["46.25 rolls", "47 whole rolls"],
    "cutting_planes.py": ["the return is 6.30%, at a risk of 10.00%"],
    "travelling_salesman.py": ["40 towns has the length 556"],
}


@pytest.mark.parametrize("path", sorted((ROOT / "examples").glob("*.py")), ids=lambda p: p.name)
def test_an_example_runs(path):
    ran = subprocess.run([sys.executable, "-W", "error", path], capture_output=True, text=True)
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
