"""Seeded models with integers, after formulations in Prékopa and Kéri's volume of 1983.

All data are made up, and every model has a plan.
"""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from itertools import pairwise
from random import Random
from typing import TYPE_CHECKING, NamedTuple

if TYPE_CHECKING:
    from adaptive.core.model import Model

Place = tuple[float, float]
Terms = Iterable[tuple[float, str]]

# The share of all capacity that is wanted, from one evening's peak to the next.
_DEMAND = (
    92, 86, 74, 62, 52, 45, 40, 38, 38, 38, 46, 60, 74, 82,
    86, 86, 82, 77, 73, 70, 70, 74, 82, 88, 92, 94, 94,
)  # fmt: skip


@dataclass
class _Builder:
    columns: dict[str, tuple[float, float, bool]] = field(default_factory=dict)
    rows: dict[str, tuple[list[tuple[float, str]], float, float]] = field(default_factory=dict)

    def amount(self, name: str, cost: float) -> str:
        self.columns[name] = cost, math.inf, False
        return name

    def switch(self, name: str, cost: float) -> str:
        self.columns[name] = cost, 1, True
        return name

    def row(
        self, name: str, terms: Terms, lower: float = -math.inf, upper: float = math.inf
    ) -> None:
        self.rows[name] = list(terms), lower, upper

    def model(self, name: str) -> "Model":
        from scipy.sparse import coo_array

        from adaptive.core.model import Model

        index = {column: j for j, column in enumerate(self.columns)}
        terms, row_lower, row_upper = zip(*self.rows.values(), strict=True)
        entries = [(a, i, index[column]) for i, row in enumerate(terms) for a, column in row]
        values, *places = zip(*entries, strict=True)
        A = coo_array((values, places), shape=(len(terms), len(index)))
        c, upper, integer = zip(*self.columns.values(), strict=True)
        return Model(
            *(c, A, row_lower, row_upper, 0, upper),
            integer=integer,
            name=name,
            row_names=list(self.rows),
            column_names=list(index),
        )


def plant_location(n: int, seed: int) -> "Model":
    """min Σ c_ij x_ij + Σ d_i y_i with Σ_i x_ij = 1 and x_ij <= y_i; n sites and 2n customers."""
    random, build = Random(seed), _Builder()
    sites, customers = _places(random, n), _places(random, 2 * n)
    for i in sites:
        build.switch(f"open_{i}", _between(random, 80, 240))
    for j, customer in customers.items():
        size = _between(random, 1, 4)
        for i, site in sites.items():
            serves = build.amount(f"serve_{i}_{j}", size * _distance(site, customer))
            build.row(f"needs_{i}_{j}", [(1, serves), (-1, f"open_{i}")], upper=0)
        build.row(f"demand_{j}", [(1, f"serve_{i}_{j}") for i in sites], 1, 1)
    return build.model(f"plant-location-{n}")


def depot_location(n: int, seed: int) -> "Model":
    """Sugar beet goes from 6n farms to mills, directly or through some of n depots.

    A depot that opens has a least throughput, and may be extended once it is full.
    """
    random, build = Random(seed), _Builder()
    farms, depots, mills = (_places(random, count) for count in (6 * n, n, 2 + n // 5))
    stored: dict[int, list[str]] = {k: [] for k in depots}
    direct: dict[int, list[str]] = {j: [] for j in mills}
    # One plan sends half of each crop to the nearest depot, and half to the nearest mill.
    usual_stored, usual_direct = dict.fromkeys(depots, 0), dict.fromkeys(mills, 0)
    for i, farm in farms.items():
        half, ways = _between(random, 10, 50), []
        for kind, ends, flows, usual, count in (
            ("store", depots, stored, usual_stored, 3),
            ("direct", mills, direct, usual_direct, 2),
        ):
            nearest = sorted(ends, key=lambda k: _distance(farm, ends[k]))[:count]
            usual[nearest[0]] += half
            for k in nearest:
                ways.append(build.amount(f"{kind}_{i}_{k}", 2 * _distance(farm, ends[k])))
                flows[k].append(ways[-1])
        build.row(f"crop_{i}", _sum(ways), 2 * half, 2 * half)
    for k, depot in depots.items():
        distances = {j: _distance(depot, mill) for j, mill in mills.items()}
        _add_depot(build, random, k, stored[k], usual_stored[k], distances)
    later = math.ceil(1.3 * sum(usual_stored.values()) / len(mills))
    for j in mills:
        collected = usual_direct[j] + 10
        from_depots = [f"{part}_{k}_{j}" for k in depots for part in ("ship", "extra")]
        build.row(f"collection_{j}", _sum(direct[j]), upper=collected)
        build.row(f"production_{j}", _sum(direct[j] + from_depots), upper=collected + later)
    return build.model(f"depot-location-{n}")


def _add_depot(
    build: _Builder,
    random: Random,
    k: int,
    inflows: list[str],
    usual: int,
    distances: dict[int, int],
) -> None:
    full = max(usual, 180) + _between(random, 40, 160)
    opened = build.switch(f"open_{k}", _between(random, 2000, 5000))
    extended = build.switch(f"extend_{k}", _between(random, 500, 1500))
    basic = [build.amount(f"ship_{k}_{j}", 4 + far) for j, far in distances.items()]
    extra = [build.amount(f"extra_{k}_{j}", 9 + far) for j, far in distances.items()]
    build.row(f"balance_{k}", _sum(inflows) + _sum(basic + extra, -1), 0, 0)
    least = min(usual or 100, 100)
    build.row(f"least_{k}", [*_sum(basic), (-least, opened), (least - full, extended)], lower=0)
    build.row(f"basic_{k}", [*_sum(basic), (-full, opened)], upper=0)
    build.row(f"extension_{k}", [*_sum(extra), (-(full // 2), extended)], upper=0)


def power_schedule(n: int, seed: int) -> "Model":
    """n plants with three modes each meet a day's demand, in 3n periods and 27 at most.

    Machines only stop while demand falls, and only start while it rises. Every third plant has a
    fuel quota. There is no network.
    """
    random, build = Random(seed), _Builder()
    periods = min(3 * n, len(_DEMAND))
    shares = [_DEMAND[t * len(_DEMAND) // periods] for t in range(periods)]
    supply: list[list[tuple[float, str]]] = [[] for _ in shares]
    capacity = 0
    for i in range(1, n + 1):
        size = _between(random, 2, 8)  # hundreds of megawatts
        outputs = _add_plant(build, random, i, size, shares)
        capacity += size
        for terms, output in zip(supply, outputs, strict=True):
            terms += output
        if i % 3 == 0:
            quota = size * sum(shares)
            terms = [term for output in outputs for term in output]
            build.row(f"fuel_{i}", terms, quota - quota // 30, quota + quota // 30)
    for t, (terms, share) in enumerate(zip(supply, shares, strict=True), 1):
        build.row(f"demand_{t}", terms, capacity * share, capacity * share)
    return build.model(f"power-schedule-{n}")


def _add_plant(
    build: _Builder, random: Random, i: int, size: int, shares: list[int]
) -> list[list[tuple[float, str]]]:
    """Return the plant's output in each period. A higher mode runs more of its machines."""
    ends = (15, _between(random, 40, 50), _between(random, 65, 80), 100)
    price, idling = _between(random, 20, 40), size * _between(random, 60, 160)
    outputs: list[list[tuple[float, str]]] = []
    for t in range(1, len(shares) + 1):
        modes = [f"mode_{i}_{j}_{t}" for j in (1, 2, 3)]
        build.row(f"one_mode_{i}_{t}", _sum(modes), 1, 1)
        outputs.append([])
        for j, (low, high) in enumerate(pairwise(ends), 1):
            least, mode = size * (low - 5), modes[j - 1]
            build.switch(mode, least * price + j * idling)
            above = build.amount(f"above_{i}_{j}_{t}", price + _between(random, 0, 3))
            build.row(f"range_{i}_{j}_{t}", [(1, above), (least - size * high, mode)], upper=0)
            outputs[-1] += [(least, mode), (1, above)]
    for t, (before, now) in enumerate(pairwise(shares), 2):
        allowed = -math.inf if now < before else 0, math.inf if now > before else 0
        for j in (2, 3):
            change = [
                (way, f"mode_{i}_{h}_{t - (way < 0)}") for way in (1, -1) for h in range(j, 4)
            ]
            build.row(f"trend_{i}_{j}_{t}", change, *allowed)
    return outputs


def _between(random: Random, least: int, most: int) -> int:
    """Only `random()` is promised to give the same numbers in every version of Python."""
    return least + int(random.random() * (most - least + 1))


def _places(random: Random, count: int) -> dict[int, Place]:
    return {k: (100 * random.random(), 100 * random.random()) for k in range(1, count + 1)}


def _distance(a: Place, b: Place) -> int:
    return 1 + round(math.dist(a, b))


def _sum(columns: Iterable[str], coefficient: float = 1) -> list[tuple[float, str]]:
    return [(coefficient, column) for column in columns]


class IntegerFamily(NamedTuple):
    summary: str
    build: Callable[[int, int], "Model"]
    largest: int


INTEGER_FAMILIES = {
    "plant-location": IntegerFamily("Which of n plants to open.", plant_location, 500),
    "depot-location": IntegerFamily("Which of n sugar-beet depots to open.", depot_location, 1000),
    "power-schedule": IntegerFamily("A day's modes for n power plants.", power_schedule, 1000),
}
