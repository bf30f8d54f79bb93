"""How the interior method's time and memory grow on a staircase model of ten times the size.

Usage: staircase.py, on Linux. With a number of periods, it solves that one model.
"""

import subprocess
import sys
from pathlib import Path

import numpy as np
from scipy import sparse

import adaptive

PRODUCTS, MACHINES = 30, 10
PERIODS = 500, 5000


def production_plan(periods: int) -> adaptive.Model:
    """Meet each period's demand by production, stock and overtime on shared machines."""
    rng, eye = np.random.default_rng(0), sparse.eye_array
    hours = np.zeros((MACHINES, PRODUCTS))
    for product in range(PRODUCTS):
        hours[rng.choice(MACHINES, 3, replace=False), product] = rng.integers(1, 6, 3)
    period = sparse.block_array(
        [[eye(PRODUCTS), -eye(PRODUCTS), None], [sparse.coo_array(hours), None, -eye(MACHINES)]]
    )
    stocked = np.arange(PRODUCTS)
    carried = sparse.coo_array((np.ones(PRODUCTS), (stocked, PRODUCTS + stocked)), period.shape)
    A = sparse.kron(eye(periods), period, "csc") + sparse.kron(eye(periods, k=-1), carried, "csc")

    def drawn(low: int, high: int, count: int) -> np.ndarray:
        return rng.integers(low, high, (periods, count))

    demand = drawn(0, 41, PRODUCTS)
    capacity = hours.sum(axis=1) * drawn(18, 27, MACHINES)
    costs = drawn(10, 20, PRODUCTS), drawn(1, 4, PRODUCTS), drawn(5, 15, MACHINES)
    most = drawn(40, 80, PRODUCTS), drawn(30, 60, PRODUCTS), np.full(capacity.shape, np.inf)
    return adaptive.Model(
        np.hstack(costs).ravel(),
        A,
        np.hstack([demand, np.full(capacity.shape, -np.inf)]).ravel(),
        np.hstack([demand, capacity]).ravel(),
        upper=np.hstack(most).ravel(),
    )


def megabytes(field: str) -> float:
    return int(Path("/proc/self/status").read_text().split(f"{field}:")[1].split()[0]) / 1024


def measure(periods: int) -> None:
    adaptive.solve(production_plan(2), method="interior", threads=1)  # loads the code and BLAS
    model = production_plan(periods)
    Path("/proc/self/clear_refs").write_text("5")  # forgets the generator's peak
    loaded = megabytes("VmRSS")
    result = adaptive.solve(model, method="interior", threads=1)
    if result.status != "optimal":
        sys.exit(f"{periods} periods: {result.status}")
    print(model.shape[0], result.iterations, result.seconds, megabytes("VmHWM") - loaded)


def main() -> None:
    figures = []
    for periods in PERIODS:
        output = subprocess.check_output([sys.executable, __file__, str(periods)])
        figures.append(list(map(float, output.split())))
        rows, iterations, seconds, memory = figures[-1]
        print(f"{rows:,.0f} rows: {iterations:.0f} iterations, {seconds:.2f} s, {memory:.0f} MB")
    _, iterations, seconds, memory = np.divide(figures[1], figures[0])
    print(
        f"Ten times the rows: {iterations:.1f} times the iterations, "
        f"{seconds:.1f} times the time, {memory:.1f} times the memory"
    )


if __name__ == "__main__":
    if len(sys.argv) > 1:
        measure(int(sys.argv[1]))
    else:
        main()
