"""The lightest pin-jointed truss, by a sequence of LPs (after Bernau, Halmos and Soós, 1983).

The stresses depend on the bars' areas, so each LP takes them as linear near the present design.
The optimum is local. Plastic design, which lets the forces go where they like, gives a bound.
"""

import argparse
import tomllib
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

import adaptive


def check(data: dict) -> None:
    for key in "elasticity", "density", "tension", "compression", "least_area":
        if not (isinstance(data[key], int | float) and 0 < data[key] < np.inf):
            raise ValueError(f"{key} must be a positive number")
    nodes, loads = data["nodes"], data["loads"]
    if not isinstance(loads, list):
        raise ValueError("each case of load begins with [[loads]]")
    if unknown := {str(name) for names in (data["fixed"], *loads) for name in names} - set(nodes):
        raise KeyError(min(unknown))
    if len({np.shape(vector) for table in (nodes, *loads) for vector in table.values()}) != 1:
        raise ValueError("all nodes and loads need the same number of coordinates")
    if any(nodes[str(start)] == nodes[str(end)] for start, end in data["bars"]):
        raise ValueError("a bar has no length")


class Truss:
    """Column j of A is bar j's direction, at its end and negated at its start, where free."""

    def __init__(self, path: Path) -> None:
        data = tomllib.loads(path.read_text(encoding="utf-8-sig"))
        check(data)
        self.nodes = {name: np.array(place, float) for name, place in data["nodes"].items()}
        self.bars = [tuple(map(str, bar)) for bar in data["bars"]]
        self.fixed = set(map(str, data["fixed"]))
        self.E, self.least_area = data["elasticity"], data["least_area"]
        self.tension, self.compression = data["tension"], data["compression"]
        free = [name for name in self.nodes if name not in self.fixed]
        spans = np.array([self.nodes[end] - self.nodes[start] for start, end in self.bars])
        self.lengths = np.linalg.norm(spans, axis=1)
        self.weights = data["density"] * self.lengths
        ways = [[(name == end) - (name == start) for start, end in self.bars] for name in free]
        self.A = np.vstack([way * spans.T / self.lengths for way in ways])
        none = np.zeros(spans.shape[1])
        self.loads = [np.hstack([load.get(name, none) for name in free]) for load in data["loads"]]
        if np.linalg.matrix_rank(self.A) < len(self.A):
            raise ValueError("the truss is a mechanism: it can move without straining a bar")

    def stresses(self, areas: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Return σ = (E/l) A'K⁻¹q for all loads, with K = A diag(Et/l) A', and its Jacobian."""
        A, stiffness = self.A, self.E / self.lengths
        response = stiffness[:, None] * np.linalg.solve(A * (stiffness * areas) @ A.T, A).T
        sigma = [response @ load for load in self.loads]
        return np.concatenate(sigma), np.vstack([-(response @ A) * each for each in sigma])

    def scaled(self, areas: np.ndarray) -> np.ndarray:
        """σ(kt) = σ(t)/k, so the least k that keeps all limits repairs any design."""
        sigma = self.stresses(areas)[0]
        needs = sigma / self.tension, -sigma / self.compression, self.least_area / areas
        return areas * max(need.max() for need in needs)


def lightest(truss: Truss) -> np.ndarray:
    areas, move = truss.scaled(np.ones(len(truss.bars))), 0.3
    while True:
        sigma, slopes = truss.stresses(areas)
        # The columns are the relative changes of the areas.
        lower = np.clip(truss.least_area / areas - 1, -move, 0)
        limits = np.minimum(-truss.compression - sigma, 0), np.maximum(truss.tension - sigma, 0)
        weights = truss.weights * areas
        step = adaptive.solve(adaptive.Model(weights, slopes * areas, *limits, lower, move))
        if -step.objective < 1e-9 * weights.sum():
            return areas
        trial = truss.scaled(areas * (1 + step.x))
        if truss.weights @ trial < weights.sum():
            areas = trial
        else:
            move /= 2


def plastic_bound(truss: Truss) -> float:
    """The columns are the areas t, and for each load forces y with Ay = q and -σ⁻t <= y <= σ⁺t."""
    n, each = len(truss.bars), np.eye(len(truss.bars))
    lp = adaptive.Solver(adaptive.Model(truss.weights, lower=truss.least_area))
    for k, load in enumerate(truss.loads):
        lp.add_columns(np.zeros(n), lower=-np.inf)
        lp.add_rows(np.pad(truss.A, ((0, 0), (n * (k + 1), 0))), load, load)
        for way, limit in (1, truss.tension), (-1, truss.compression):
            lp.add_rows(np.hstack([limit * each, np.zeros((n, n * k)), -way * each]), lower=0)
    return lp.solve().objective


def draw(truss: Truss, areas: np.ndarray, sigma: np.ndarray, path: str) -> None:
    figure = Figure(layout="constrained")
    panel = figure.add_subplot(aspect="equal", title="Blue bars pull, and red ones push")
    for bar, area, stress in zip(truss.bars, areas, sigma, strict=True):
        ends = np.array([truss.nodes[name][:2] for name in bar])
        panel.plot(*ends.T, "C0" if stress >= 0 else "C3", linewidth=0.3 + 8 * area / areas.max())
    for name, place in truss.nodes.items():
        panel.plot(*place[:2], "k^" if name in truss.fixed else "ko", markersize=9)
        panel.annotate(name, place[:2], xytext=(8, 8), textcoords="offset points")
    panel.margins(0.1)
    figure.savefig(path)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file", nargs="?", default=Path(__file__).parent / "data/ten-bars.toml")
    parser.add_argument("--plot", default="truss.png")
    arguments = parser.parse_args()
    try:
        truss = Truss(Path(arguments.file))
    except KeyError as error:
        parser.error(f"{arguments.file} has no key or node {error}")
    except (OSError, TypeError, ValueError) as error:
        parser.error(f"{arguments.file}: {error}")
    areas = lightest(truss)
    by_load = truss.stresses(areas)[0].reshape(-1, len(areas))
    sigma = by_load[np.abs(by_load).argmax(axis=0), np.arange(len(areas))]
    sigma[np.abs(sigma) < 1e-9 * np.abs(sigma).max()] = 0  # rounding noise
    print(f"{'bar':12}{'length':>12}{'area':>12}{'stress':>12}")
    for bar, *figures in zip(truss.bars, truss.lengths, areas, sigma, strict=True):
        print(f"{'-'.join(bar):12}" + "".join(f"{figure:12.5g}" for figure in figures))
    print(f"\nThe truss weighs {truss.weights @ areas:.6g}.")
    print(f"By plastic design, none weighs less than {plastic_bound(truss):.6g}.")
    draw(truss, areas, sigma, arguments.plot)


if __name__ == "__main__":
    main()
