"""The shortest tour through some towns, with lazy rows (Dantzig, Fulkerson and Johnson, 1954).

The model asks only that two roads meet in each town, so a plan may fall into several small tours.
There are too many rows against those to list them all, so each is given when a plan needs it.
"""

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

import adaptive

TOWNS = np.random.default_rng(0).integers(0, 100, (40, 2))


def shortest_tour(towns: np.ndarray) -> tuple[adaptive.Result, np.ndarray]:
    """Return the result, and the two towns of each road that the tour uses."""
    n = len(towns)
    first, second = np.triu_indices(n, 1)  # a binary column for each road
    lengths = np.linalg.norm(towns[first] - towns[second], axis=1).round()
    each = np.arange(n)[:, None]
    model = adaptive.Model(lengths, (first == each) | (second == each), 2, 2, upper=1, integer=True)

    def against_subtours(x: np.ndarray) -> tuple | None:
        used = x == 1
        count, tour = connected_components(
            coo_array((x[used], (first[used], second[used])), (n, n))
        )
        if count == 1:
            return None
        # Among the k towns of a small tour, at most k - 1 roads may be used.
        part = np.arange(count)[:, None]
        return (tour[first] == part) & (tour[second] == part), -np.inf, np.bincount(tour) - 1

    result = adaptive.solve(model, lazy=against_subtours)
    return result, np.column_stack([first, second])[result.x == 1]


def main() -> None:
    result, roads = shortest_tour(TOWNS)
    route = [0]
    while len(route) < len(TOWNS):
        neighbours = roads[(roads == route[-1]).any(axis=1)].flat
        route.append(next(town for town in neighbours if town not in route))
    print(f"The shortest tour of {len(TOWNS)} towns has the length {result.objective:g}:")
    print(*route, 0)


if __name__ == "__main__":
    main()
