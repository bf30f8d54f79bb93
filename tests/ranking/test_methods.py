"""The ranking methods against reference values, and the closest relations against enumeration."""

import math
from fractions import Fraction as F
from functools import cache
from itertools import permutations, product

import numpy as np
import pytest
from helpers import INSTANCES
from scipy import stats

import adaptive
from adaptive import ModelError, rank
from adaptive.ranking import closest, electre, relations
from adaptive.ranking.driver import MOST_ALTERNATIVES

TABLE = {
    "a": (6, 8, 9, 9),
    "b": (7, 5, 4, 6),
    "c": (9, 2, 3, 2),
    "d": (8, 5, 8, 4),
    "e": (5, 9, 5, 3),
}
GAINS = np.array([[F(v) for v in row] for row in TABLE.values()]) * np.array([1, 1, 1, -1], object)
WEIGHTS = [F(k, 10) for k in (4, 3, 2, 1)]
METHODS = ["basic", *MOST_ALTERNATIVES]


def example(**settings):
    return rank(TABLE, minimize="c4", weights=[4, 3, 2, 1], **settings)


def pairs(relation):
    return " ".join("abcde"[x] + "abcde"[y] for x, y in np.argwhere(relation))


def classes(places):
    levels = sorted(set(places), reverse=True)
    return " ".join(
        "".join(n for n, p in zip(TABLE, places, strict=True) if p == k) for k in levels
    )


def test_the_basic_alternative():
    found = example()
    expected = {"a": 34 / 45, "b": 3 / 5, "c": 19 / 30, "d": 3 / 4, "e": 7 / 10}
    assert (found.scores, found.ranking) == (expected, [["a"], ["d"], ["e"], ["c"], ["b"]])


def test_the_relations_of_the_example():
    shares = relations.preference_shares(GAINS, WEIGHTS)
    fuzzy = relations.fuzzy_relation(shares)
    assert (fuzzy[3, 1], pairs(fuzzy > F(55, 100))) == (F(17, 20), "ae db de eb")
    assert pairs(relations.agrepref_relation(shares, F(1, 4), F(15, 100))) == "ae de eb"


def test_the_closest_relations_of_the_example():
    kinds = "transitive", "semiorder", "weak-order", "fuzzy"
    found = {kind: example(method=kind, alpha=0.55) for kind in kinds}
    assert [each.distance for each in found.values()] == [1, 1, 3, 0.4]
    assert found["semiorder"].preferred == [("a", "e"), ("d", "b"), ("d", "e")]
    assert found["weak-order"].ranking == [["a", "c", "d"], ["e"], ["b"]]
    assert example(method="agrepref", thresholds=(0.25, 0.15)).preferred == [("a", "e"), ("d", "e")]
    given = relations.fuzzy_relation(relations.preference_shares(GAINS, WEIGHTS)) > F(55, 100)
    nearby = [given ^ (np.arange(25) == k).reshape(5, 5) for k in range(25) if k % 6]
    assert sum(is_of_kind(r[None], "transitive")[0] for r in nearby) == 3


def test_electre_on_the_example():
    thresholds = [electre.Thresholds(F(1), F(3), F(6))] * 4
    sigma = electre.credibility(GAINS, WEIGHTS, thresholds, lambda: None)
    assert (60 * sigma).tolist() == [
        [60, 54, 0, 42, 0],
        [20, 60, 42, 45, 36],
        [0, 42, 60, 20, 0],
        [42, 60, 57, 60, 42],
        [48, 48, 36, 24, 60],
    ]
    distiller = electre.Distiller(sigma, lambda: None)
    assert [classes(distiller.places(way)) for way in (1, -1)] == ["d e a bc", "d e ac b"]
    found = example(method="electre", thresholds=(1, 3, 6))
    assert (found.ranking, found.incomparable) == ([[name] for name in "deacb"], [])


def test_electre_leaves_opposites_incomparable():
    table = {"a": (10, 0), "b": (0, 10), "c": (0, 9), "d": (-1, 8), "e": (-1, 7)}
    found = rank(table, method="electre", thresholds={"c1": (0, 0.5, 3), "c2": (0, 0.5, 3)})
    assert ("a", "c") in found.incomparable
    assert ("b", "c") in found.preferred


def test_the_agreement_of_the_criteria():
    concordance, kendall, spearman = example().agreement
    assert (concordance, kendall[0, 1]) == pytest.approx((19 / 316, -3 / math.sqrt(10)))
    assert spearman[0, 1] == pytest.approx(-0.974679, abs=1e-6)
    assert spearman == pytest.approx(stats.spearmanr(GAINS.astype(float)).statistic)
    assert math.isnan(rank([[1, 2], [1, 3]]).agreement.kendall[0, 1])


@pytest.mark.parametrize("below", [(0, 0, 0), (0.5, 0.2, 0.33)])
def test_saaty(below):
    matrix = [[1, 2, 5], [below[0], 1, 3], [*below[1:], 1]]
    found = rank([[1, 2, 3]], weights=matrix)
    assert list(found.weights.values()) == pytest.approx([0.581552, 0.308996, 0.109452], abs=1e-6)
    assert found.eigenvalue == pytest.approx(3.003695, abs=1e-6)


def is_of_kind(r, kind):
    """By the definitions, for a stack of irreflexive relations."""
    n = range(r.shape[1])
    broken = [r[:, x, y] & r[:, y, z] & ~r[:, x, z] for x, y, z in product(n, repeat=3)]
    if kind == "weak-order":
        broken += [r[:, x, z] & ~r[:, x, y] & ~r[:, y, z] for x, y, z in product(n, repeat=3)]
    for x, y, z, u in product(n, repeat=4) if kind == "semiorder" else ():
        broken.append(r[:, x, y] & r[:, z, u] & ~r[:, x, u] & ~r[:, z, y])
        broken.append(r[:, x, y] & r[:, y, z] & ~r[:, x, u] & ~r[:, u, z])
    return ~np.any(broken, axis=0)


@cache
def all_of_kind(kind, n=5):
    ways = np.array(list(product((0, 1, -1), repeat=n * (n - 1) // 2)))
    signs = np.zeros((len(ways), n, n), int)
    signs[:, *np.triu_indices(n, 1)] = ways
    every = signs - signs.transpose(0, 2, 1) > 0
    return every[is_of_kind(every, kind)]


def random_table(seed, n=5):
    rng = np.random.default_rng(seed)
    m = rng.integers(2, 6)
    return rng.integers(1, rng.integers(3, 9), (n, m)), rng.integers(1, 5, m)


def fuzzy_of(values, weights):
    signs = np.sign(values[:, None] - values[None]) @ weights
    return (1 + signs / weights.sum()) / 2


@pytest.mark.parametrize("kind", ["transitive", "semiorder", "weak-order"])
def test_the_closest_relation_agrees_with_enumeration(kind):
    for seed in range(40):
        (values, weights), alpha = random_table(seed), (0.5, 0.601)[seed % 2]
        found = rank(values, weights=weights, method=kind, alpha=alpha)
        given, relation = fuzzy_of(values, weights) > alpha, np.zeros((5, 5), bool)
        for x, y in found.preferred:
            relation[int(x) - 1, int(y) - 1] = True
            assert found.scores[x] > found.scores[y]
        least = (all_of_kind(kind) != given).sum(axis=(1, 2)).min()
        assert (found.distance, (relation != given).sum()) == (least, least), seed
        assert is_of_kind(relation[None], kind)[0]


@pytest.mark.parametrize("seed", range(6))
def test_the_closest_fuzzy_relation_agrees_with_an_lp_for_each_order(seed):
    from scipy.optimize import linprog

    values, weights = random_table(seed, 4)
    given, each, least = fuzzy_of(values, weights).ravel(), np.eye(16).reshape(4, 4, 16), []
    distances = np.block([[np.eye(16), -np.eye(16)], [-np.eye(16), -np.eye(16)]])
    both = np.pad((each + each.transpose(1, 0, 2)).reshape(16, 16), ((0, 0), (0, 16)))
    for order in map(list, permutations(range(4))):
        falling = np.pad(np.diff(each[order], axis=0).reshape(-1, 16), ((0, 0), (0, 16)))
        rows, sides = np.vstack([distances, falling]), [*given, *-given, *[0] * 12]
        least.append(linprog([0] * 16 + [1] * 16, rows, sides, both, [1] * 16, (0, 1)).fun)
    assert rank(values, weights=weights, method="fuzzy").distance == pytest.approx(
        min(least), abs=1e-6
    )


@pytest.mark.parametrize("method", METHODS)
def test_the_order_of_rows_and_columns_does_not_matter(method):
    for seed in range(8):
        (values, weights), rng, seen = random_table(seed, 7), np.random.default_rng(seed), []
        for rows, columns in ((rng.permutation(7), rng.permutation(len(weights))) for _ in "ab"):
            table, criteria = (
                {f"r{i}": values[i, columns] for i in rows},
                [f"k{k}" for k in columns],
            )
            found = rank(
                table, criteria=criteria, weights=weights[columns], minimize="k0", method=method
            )
            seen.append((found.ranking, found.scores, found.preferred, found.incomparable))
        assert seen[0] == seen[1], seed


@pytest.mark.parametrize("method", METHODS)
def test_equal_alternatives_tie_and_one_alone_is_first(method):
    found = rank(TABLE | {"f": TABLE["b"]}, method=method)
    assert found.scores["b"] == found.scores["f"]
    assert rank({"x": [1]}, method=method).ranking == [["x"]]


@pytest.mark.parametrize("method", ["weak-order", "semiorder", "fuzzy"])
def test_a_time_limit_leaves_a_ranking(method):
    found = example(method=method, alpha=0.55, time_limit=0)
    assert (found.status, sum(map(len, found.ranking))) == ("time_limit", 5)
    assert found.distance >= example(method=method, alpha=0.55).distance


def test_a_search_is_needed_and_ends(monkeypatch):
    searches, solve = [], closest.Solver.solve
    monkeypatch.setattr(
        closest.Solver, "solve", lambda *a, **k: searches.append("lazy" in k) or solve(*a, **k)
    )
    values = np.random.default_rng(1).integers(1, 99, (9, 5))
    assert rank(values, method="semiorder").status == "optimal"
    assert any(searches)


def test_a_front_keeps_its_senses():
    model = adaptive.read(INSTANCES / "vaccine.lp")
    found = rank(adaptive.pareto(model), method="electre")
    assert found.minimized == [each.name for each in model.objectives if each.sense == "min"] != []


@pytest.mark.parametrize(
    ("table", "settings", "cause"),
    [
        ({"a": [1, None]}, {}, "row 'a', column 'c2': expected a finite number"),
        ({"a": [1, 2], "b": [1]}, {}, "row 'b', column 'c2'"),
        ([[1, math.nan]], {}, "row '1', column 'c2'"),
        ([[1, 0]], {}, "row '1', column 'c2': the method basic takes only positive"),
        ([], {}, "no value"),
        (TABLE, {"minimize": "cost"}, "no criterion 'cost'"),
        (TABLE, {"weights": [1, 2]}, "2 weights for 4"),
        (TABLE, {"weights": [1, -1, 1, 1]}, "'c2' is negative"),
        (TABLE, {"weights": [0] * 4}, "all weights are zero"),
        (TABLE, {"weights": {"c1": 1}}, "differ in 'c2'"),
        ([[1, 2]], {"weights": [[1, 3], [3, 1]]}, "reciprocal"),
        (TABLE, {"alpha": 0.6}, "no meaning"),
        (TABLE, {"method": "semiorder", "alpha": 0}, "at least 0.5"),
        (TABLE, {"method": "electre", "thresholds": (3, 2, 1)}, "q <= p <= v"),
        (TABLE, {"method": "agrepref", "thresholds": (1, 2, 3)}, "two thresholds"),
        (np.ones((31, 2)), {"method": "weak-order"}, "up to 30 alternatives"),
    ],
)
def test_bad_input(table, settings, cause):
    with pytest.raises(ModelError, match=cause):
        rank(table, **settings)


def test_labelled_values_are_matched_by_name():
    table = {"x": {"a": 9, "b": 1}, "y": {"b": 9, "a": 1}}
    assert rank(table, weights={"b": 9, "a": 1}).ranking == [["y"], ["x"]]
    pairwise = {"b": {"a": 3, "b": 1}, "a": {"b": 1 / 3, "a": 1}}
    assert rank(table, weights=pairwise).weights == pytest.approx({"a": 0.25, "b": 0.75})
    with pytest.raises(ModelError, match="row 'z' and the criteria differ in 'b'"):
        rank(table | {"z": {"a": 1}})
