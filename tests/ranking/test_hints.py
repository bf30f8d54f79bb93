"""Senses and weights that a table states itself."""

import io
from pathlib import Path

import numpy as np
import pytest

import adaptive
from adaptive.cli.render.multi_report import front_csv
from adaptive.io.decision_table import read_table

SHEETS = Path(__file__).parents[1] / "io" / "sheets"
ROWS = "Acme,1200,2,14\nBolt,950,4,21\nCrux,1480,1,7\n"


@pytest.fixture
def rank(cli, write):
    def run(text, *flags):
        [record] = cli("rank", write("t.csv", text), *flags, "--json").records
        return record

    return run


def test_senses_in_the_header(rank):
    text = (SHEETS / "sense-in-header.csv").read_text()
    record, plain = rank(text), rank("n,a,b,c\n" + ROWS, "--min=a", "--min=b")
    assert (record["minimized"], record["warnings"]) == (["Price (min)", "Defects (min)"], [])
    assert record["scores"] == plain["scores"] != rank("n,a,b,c\n" + ROWS)["scores"]
    assert rank(text, "--min=Price", "--min=Defects (min)") == record


@pytest.mark.parametrize(
    ("header", "is_minimised", "warns"),
    [
        *((f"{name},b,c", True, False) for name in (
            "Price (min)", "Price [MIN.]", '"Cost (EUR, min)"', "Price: min", "min: Price",
            "Price - minimum", "a (minimise)", "Minimize a", "a (lower is better)", "a ↓", "a↓",
            "Price（min）",
        )),
        ("a (min),b (max),c", True, False),
        ("a (cost),b (benefit),c", True, False),
        ("a (-),b (+),c (+)", True, False),
        ("a (min),b,c", True, True),
        ("Talk time (min),b (max),c", True, True),
        ("min a,max b,max c", True, True),
        ("a_min,b_max,c_max", True, True),
        ("Min salary,b,c", False, True),
        ("Efficiency (-),b,c", False, True),
        *((f"{name},b,c", False, False) for name in (
            "Pages/min", "Pages per min", "Flow (l/min)", "Vitamin", "Minutes", "Max speed", "Min",
        )),
    ],
)  # fmt: skip
def test_other_ways_to_mark_a_name(rank, header, is_minimised, warns):
    record = rank(f"n,{header}\n{ROWS}")
    name = next(iter(record["weights"]))
    assert (record["minimized"], len(record["warnings"])) == ([name] * is_minimised, warns)
    settled = rank(f"n,{header}\n{ROWS}", "--min" if is_minimised else "--max", name)
    assert settled == record | {"warnings": []}


@pytest.mark.parametrize(
    "row",
    [
        "Sense,min,min,max",
        ",MIN,minimise,",
        "What we want,↓,↓,↑",
        "Type,cost,cost,benefit",
        "Better,lower,lower,higher",
        "Impact,-,-,+",
        "Direction,-1,-1,1",
    ],
)
def test_a_row_of_senses_may_stand_anywhere(rank, row):
    expected = rank("n,a,b,c\n" + ROWS, "--min=a", "--min=b")
    for layout in "n,a,b,c\n{0}\n{1}", "n,a,b,c\n{1}{0}", "Our, title\n{0}\nn,a,b,c\n{1}":
        assert rank(layout.format(row, ROWS)) == expected


@pytest.mark.parametrize("corner", ["", "Type", "Item"])
def test_a_header_may_look_like_senses(rank, corner):
    record = rank(f"Our title\n{corner},Cost,Benefit\nx,1,2\ny,2,1\n")
    assert (list(record["weights"]), record["minimized"]) == (["Cost", "Benefit"], [])


def test_a_flag_overrules_the_table_with_a_warning(rank):
    for text in "n,a (min),b,c (max)\n" + ROWS, "n,a,b,c\nSense,min,,max\n" + ROWS:
        record = rank(text, "--max=a", "--min=c")
        assert [name[0] for name in record["minimized"]] == ["c"]
        assert ["as you ask" in warning for warning in record["warnings"]] == [True, True]
        assert "both minimised and maximised" in rank(text, "--min=a", "--max=a")["message"]
    [warning] = rank("n,Price (min),b,c\nSense,max,,\n" + ROWS)["warnings"]
    assert "maximised by the row of senses" in warning


def test_the_row_of_weights(rank):
    flags = "--min=Price", "--min=Defects", "--min=Days"
    text = (SHEETS / "weight-row.csv").read_text()
    assert rank(text, *flags) == rank("n,Price,Defects,Days\n" + ROWS, *flags, "--weights=5,3,2")
    record = rank(text, "--weights=2,1,1")
    assert (record["weights"]["Price"], len(record["scores"])) == (0.5, 3)
    assert record["weights"]["Days"] == 0.25
    assert "not those in the table" in record["warnings"][0]


@pytest.mark.parametrize(
    "row",
    [
        "weights:,5,3,2",
        "Criteria weights,50%,30 %,0.2",
        "Importance,5,3,2",
        "WEIGHT (%),50,30,20",
        'Gewichtung,"0,5","0,3","0,2"',
    ],
)
def test_weights_under_other_names_and_in_other_places(rank, row):
    expected = rank("n,a,b,c\n" + ROWS, "--weights=5,3,2")
    for layout in "n,a,b,c\n{0}\n{1}", "n,a,b,c\n{1}\n{0}", "{0}\nn,a,b,c\n{1}":
        assert rank(layout.format(row, ROWS)) == expected


@pytest.mark.parametrize(
    ("row", "words"),
    [
        ("Váha,0.33,0.33,0.33", "like weights"),
        ("Points,50,30,20", "like weights"),
        ("Priority,900,3,2", "like weights"),
        ("Minimize,1,1,0", "like senses"),
        ("Minimize,1,1,1", "like senses"),
    ],
)
def test_a_doubtful_row_is_ranked_with_a_warning(rank, row, words):
    record = rank(f"n,a,b,c\n{ROWS}{row}\n", "--method=electre")
    assert (len(record["scores"]), [words in each for each in record["warnings"]]) == (4, [True])


def test_alternatives_may_add_up_to_one(rank):
    assert rank("n,a,b\nx,0.4,0.6\ny,0.5,0.7\nLight weight,0.2,0.5\n")["warnings"] == []


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        ("Weight,1,2,3\nImportance,3,2,1", "two rows of weights"),
        ("Sense,min,max,max\nGoal,max,max,max", "second row of senses"),
        ("Sense,min,max,max,min", "4 senses for 3 criteria"),
        ("Sense,min,mxa,max", "row 'Sense'"),
        ("Dyno,high,low,high", "row 'Dyno'"),
        (",-,-,-", "has no name"),
        ("Weight,1,,3", "the value is missing"),
        ("Weight,1,-2,3", "is negative"),
    ],
)
def test_a_bad_row_is_refused(rank, rows, cause):
    assert cause in rank(f"n,a,b,c\n{ROWS}{rows}\n")["message"]


def test_a_criterion_called_weight_may_be_compared(rank, write):
    matrix = write("w.csv", ",Weight,b\nWeight,1,3\nb,,1\n")
    record = rank("n,Weight,b\nx,1,2\ny,2,1\n", "--pairwise", matrix)
    assert (record["weights"], record["warnings"]) == ({"Weight": 0.75, "b": 0.25}, [])


def test_a_mapping_says_the_same_as_a_file():
    table = {"x": [1, 2], "y": [2, 5], "Weights": [3, 1]}
    found = adaptive.rank(table, criteria=["Price (min)", "b"])
    assert (found.minimized, found.weights["b"]) == (["Price (min)"], 0.25)
    assert found.ranking == [["x"], ["y"]]


def test_a_front_ranks_alike_in_both_forms(cli, rank):
    texts = [cli("pareto", SHEETS / "two-minima.lp", form).out for form in ("--csv", "--json")]
    assert texts[0].startswith("cost,risk,weight of cost,weight of risk,a,b\n")
    first, second = map(rank, texts)
    assert first == second == rank(texts[0], "--min=cost")
    assert (first["minimized"], first["warnings"]) == (["cost", "risk"], [])


def test_a_front_that_a_spreadsheet_has_changed(rank):
    rows = "1,2,0.8,0.2\n2,1,0.2,0.8\n"
    assert rank("A,B,Weight Of A,Weight Of B\n" + rows)["minimized"] == ["A", "B"]
    assert "columns moved" in rank("a,b,weight of b,weight of a\n" + rows)["warnings"][0]


def test_a_front_that_hides_a_sense_is_warned_of(rank):
    text = "min_a,b,weight of min_a,weight of b\n1,2,,\n2,1,,\n"
    assert ["does not show the sense" in each for each in rank(text)["warnings"]] == [True, True]
    assert rank(text, "--min=b", "--max=min_a")["warnings"] == []


def test_the_senses_of_random_fronts_are_never_wrong():
    shown = []
    for random in map(np.random.default_rng, range(30)):
        count = random.integers(2, 5)
        costs = random.integers(-2, 9, (count, 5)) * 10.0 ** random.integers(-2, 4, (count, 1))
        senses = random.choice(["min", "max"], count).tolist()
        more = [
            adaptive.Objective(name=f"o{k}", c=costs[k], sense=senses[k]) for k in range(1, count)
        ]
        A = random.integers(1, 9, (3, 5))
        model = adaptive.Model(costs[0], A, 5, 40, 0, 9, sense=senses[0], more_objectives=more)
        table = read_table(io.StringIO(front_csv(model, adaptive.pareto(model).vertices)))
        for name, sense in zip(table.criteria, senses, strict=True):
            assert table.senses.get(name, sense) == sense
            shown.append(name in table.senses)
    assert np.mean(shown) > 0.9
