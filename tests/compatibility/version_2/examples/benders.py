"""A power schedule by Benders decomposition (Benders, 1962; after Deák and others, 1983).

The master problem chooses the integer columns, which are the plants' modes, and the outputs of the
plants that have a fuel quota. What is left falls into a subproblem for each period, whose duals
give the master a cut. Another mixed model will do, if the master's columns have bounds.
"""

import argparse
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure
from scipy.sparse.csgraph import connected_components

import adaptive

GAP, FEASIBLE = 1e-7, 1e-7


def failure(part: str, result: adaptive.Result) -> ValueError:
    remedy = "; the model may not be, so give its integer and linking columns bounds"
    return ValueError(f"{part} is {result.status}" + remedy * (result.status == "unbounded"))


class Subproblem:
    """Some rows of the model. It keeps the master's columns among its own, and fixes them."""

    def __init__(self, model: adaptive.Model, rows: np.ndarray, in_master: np.ndarray) -> None:
        A = model.A.tocsr()[rows]
        columns = np.unique(A.indices)
        self.fixed = np.flatnonzero(in_master[columns])
        self.places = np.cumsum(in_master)[columns[self.fixed]] - 1  # of those, in the master
        limits = (
            model.row_lower[rows],
            model.row_upper[rows],
            model.lower[columns],
            model.upper[columns],
        )
        self.costs = (model.c * ~in_master)[columns]
        self.lp = adaptive.Solver(adaptive.Model(self.costs, A[:, columns], *limits))
        if (least := self.lp.solve()).status != "optimal":
            raise failure("even with any modes at all, a subproblem", least)
        self.least, self.slacks, each = (
            least.objective,
            slice(len(columns), None),
            np.eye(len(rows)),
        )
        self.lp.add_columns(np.zeros(2 * len(rows)), np.hstack([each, -each]))

    def solve(self, x: np.ndarray) -> tuple[bool, adaptive.Result]:
        """Tell if any outputs go with x, and return the best, or else the least shortfall."""
        lp, own = self.lp, slice(len(self.costs))
        lp.set_bounds(self.fixed, x[self.places], x[self.places])
        lp.set_bounds(self.slacks, upper=np.inf)
        lp.set_costs(own, 0)
        lp.set_costs(self.slacks, 1)
        if (shortfall := lp.solve()).objective > FEASIBLE:
            return False, shortfall
        lp.set_bounds(self.slacks, upper=shortfall.x[self.slacks] + 1e-10)
        lp.set_costs(own, self.costs)
        lp.set_costs(self.slacks, 0)
        return True, lp.solve()


class Decomposition:
    """The master's columns are x, and a θ for the cost of each subproblem."""

    def __init__(self, model: adaptive.Model, linking: str = "fuel") -> None:
        if model.sos or model.indicators or model.semicontinuous.any() or model.sense == "max":
            raise ValueError(
                "the model must be a minimum, with only integer and continuous columns"
            )
        A = model.A.tocsr()
        links = np.array([name.startswith(linking) for name in model.row_names], bool)
        in_master = model.integer | (links @ abs(A) > 0) | (abs(A).sum(axis=0) == 0)
        rest = abs(A[:, ~in_master])
        is_own, (_, block) = rest.sum(axis=1) == 0, connected_components(rest @ rest.T)
        blocks = (np.flatnonzero(block == k) for k in np.unique(block[~is_own]))
        self.parts = [Subproblem(model, rows, in_master) for rows in blocks]
        self.f, self.constant = model.c[in_master], model.constant
        rows = A[is_own][:, in_master], model.row_lower[is_own], model.row_upper[is_own]
        bounds = model.lower[in_master], model.upper[in_master]
        self.master = adaptive.Solver(
            adaptive.Model(
                self.f, *rows, *bounds, integer=model.integer[in_master], constant=self.constant
            )
        )
        self.master.add_columns(np.ones(len(self.parts)), lower=[part.least for part in self.parts])

    def add_cuts(self, x: np.ndarray, theta: np.ndarray) -> float:
        """Return the cost of x, which is infinite if no outputs go with it.

        An LP's value v is convex in x, with the reduced costs d as a slope. So θ >= v + d'(x' - x)
        for the outputs' cost, and 0 >= v + d'(x' - x) for the shortfall.
        """
        cost = self.constant + self.f @ x
        for k, part in enumerate(self.parts):
            is_feasible, result = part.solve(x)
            cost += result.objective if is_feasible else np.inf
            if not is_feasible or result.objective > theta[k]:
                cut = np.zeros(len(x) + len(theta))
                cut[part.places], cut[len(x) + k] = (
                    -result.reduced_costs[part.fixed].round(10),
                    is_feasible,
                )
                self.master.add_rows(cut, lower=result.objective + cut[: len(x)] @ x)
        return cost

    def bounds(self) -> Iterator[tuple[float, float]]:
        """Yield the lower and the upper bound. The cheap cuts at fractional modes come first."""
        best = np.inf
        for relax in (True, False):
            while True:
                if (result := self.master.solve(relax=relax)).status != "optimal":
                    raise failure("the master problem", result)
                cost = self.add_cuts(*np.split(result.x, [len(self.f)]))
                best = best if relax else min(best, cost)
                yield result.objective, best
                if (cost if relax else best) - result.objective <= GAP * max(
                    1, abs(result.objective)
                ):
                    break


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    default = Path(__file__).parents[1] / "instances" / "power-schedule.lp"
    parser.add_argument("file", nargs="?", default=default, help="an LP or MPS file")
    parser.add_argument("--linking", default="fuel", help="how the rows that link periods begin")
    parser.add_argument("--plot", default="benders.png")
    arguments, rounds = parser.parse_args(), []
    print(f"{'round':>6}{'lower bound':>16}{'upper bound':>16}")
    try:
        for lower, upper in Decomposition(
            adaptive.read(arguments.file), arguments.linking
        ).bounds():
            rounds.append((lower, upper))
            print(f"{len(rounds):6}{lower:16.10g}{upper:16.10g}", flush=True)
    except ValueError as error:
        parser.error(str(error))
    print(f"\nThe best schedule costs {rounds[-1][1]:.10g}.")

    figure = Figure(layout="constrained")
    panel = figure.add_subplot(xlabel="round", ylabel="cost", title="The two bounds close in")
    for name, size, bounds in zip(("lower", "upper"), (7, 4), np.transpose(rounds), strict=True):
        panel.plot(range(1, len(rounds) + 1), bounds, "o-", markersize=size, label=f"{name} bound")
    panel.legend()
    figure.savefig(arguments.plot)


if __name__ == "__main__":
    main()
