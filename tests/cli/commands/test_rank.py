"""`adaptive rank`, and the tables that it reads."""

import pytest
from helpers import INSTANCES

VANS, GOALS = INSTANCES / "vans.csv", INSTANCES / "three-objectives.lp"
SCORES = {"big one": 1.0, "=small": 0.375}


def test_the_record_the_text_and_the_plot(cli, tmp_path):
    arguments = "rank", VANS, "--min", "price", "--weights", "4,3,2,1"
    [record] = cli(*arguments, "--json").records
    assert record["ranking"] == [["Alder"], ["Damson"], ["Elm"], ["Cedar"], ["Birch"]]
    assert (record["minimized"], record["warnings"]) == (["price"], [])
    picture = tmp_path / "r.svg"
    text = cli(*arguments, "--method=semiorder", "--alpha=.55", "--plot", picture).out
    assert all(words in text for words in ("Incomparable: Alder and Birch", "-0.95", "is 0.06"))
    assert "Damson" in picture.read_text()


@pytest.mark.parametrize(
    "text",
    [
        "name,p,q\nbig one,3,2000\n=small,1.5,500\n",
        "\ufeff;p;q\r\nbig one;3;2.000,0\r\n'=small;1,5;500\r\n",
        'Vans, 2026\n\nname,p,q\n,,\n big  one , 3 , 2E3\n=small,"1,5",500\n\n',
        "sep=;\nMy table;;\n;;;\n;name;p;q;\n;big one;3;2 000;\n;=small;1,50;500;\n",
        "name\tp\tq\nbig one\t3\t2000\n=small\t1.5\t500".encode("utf-16"),
        "Vans, new\nvan;price, net;load\nbig one;3;2000\n=small;1,5;500\n",
        "n;p;q\nbig one;3;2,000,000\n=small;1.5;500,000\n",
        "n\tp\tq\nbig one\t4\t2.000.000\n=small\t2\t500.000\n",
        ',2025,2026\nbig one,3,"2,000.0"\n=small,3/2,500\n',
    ],
)
def test_a_table_as_spreadsheets_save_it(cli, write, text):
    assert cli("rank", write("t.csv", text), "--json").records[0]["scores"] == SCORES


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("n,p,q\na,1,\nb,1,2\n", ":2: row 'a', column 'q': the value is missing"),
        ("n,p,q\na,1,2\nb,,2\n", ":3: row 'b', column 'p': the value is missing"),
        ("n,p,q\na,1\nb,1\n", ":2: row 'a', column 'q': the value is missing"),
        ("n,p\na,n/a\nb,1\nc,2\n", ":2: row 'a', column 'p': expected a decimal"),
        ("n,p,q\na,1,2\nb,1,12%\n", ":3: row 'b', column 'q': expected a decimal"),
        ("n,p,q\na,1,2\na,3,4\n", ":3: the alternative 'a' in column 1 is there a second time"),
        ("n,p,p\na,1,2\n", ":1: the criterion 'p' in column 3"),
        ("n,,q\na,1,2\n", ":1: the criterion in column 2 has no name"),
        ("n,p,q\n,1,2\n", ":2: the alternative in column 1 has no name"),
        ("n,p,q\na,1,5,2,5\nb,1,5,2,5\n", ":2: row 'a' has 4 values for 2 criteria"),
        ("n;p;q\na;1.500;2\n", ":2: row 'a', column 'p': '1.500' may be a decimal or thousands"),
        ("a,1,2\nb,3,4\n", ":1: the first row must name the criteria"),
        ("n,p,q\n\na,1,-2\n", "row 'a' (line 3), column 'q'"),
        ("n,p,q\n", "no alternative"),
        ("just words\n", "no table"),
        ('{"status": "optimal"}', "no front"),
    ],
)
def test_a_bad_table_is_refused_with_its_place(cli, write, text, cause):
    ran = cli("rank", write("t.csv", text))
    assert ran.code == 2
    assert cause in ran.err


def test_an_empty_column_is_skipped_and_a_total_is_warned_of(cli, write):
    table = write("t.csv", "n,,p,,q\na,,1,,2\nb,,2,,3\nTotal,,3,,5\n")
    [record] = cli("rank", table, "--json").records
    assert (list(record["weights"]), "summary" in record["warnings"][0]) == (["p", "q"], True)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("Sales, by van, net\nvan,2020,2021\na,1,2\n", "'van' looks like a header of years"),
        ("load,range\n10,200\n20,100\n15,150\n", "'load' is taken as the names"),
        (
            '{"status": "time_limit", "objectives": [{"name": "z", "sense": "max"}],'
            '"vertices": [{"z": [1]}]}',
            "may lack vertices",
        ),
    ],
)
def test_a_doubtful_table_is_warned_of(cli, write, text, words):
    [warning] = cli("rank", write("t.csv", text), "--json").records[0]["warnings"]
    assert words in warning


def test_pairwise_comparisons_from_a_file(cli, write):
    table, matrix = write("t.csv", "n,a,b,c\nx,1,2,3\n"), ";c;a;b\nb;3;;1\na;5;1;2\nc;1;1/5;\n"
    [record] = cli("rank", table, "--pairwise", write("w.csv", matrix), "--json").records
    assert record["weights"] == pytest.approx(
        {"a": 0.581552, "b": 0.308996, "c": 0.109452}, abs=1e-6
    )


def test_thresholds_for_all_criteria_and_for_one(cli):
    arguments = "rank", VANS, "--min=price", "--weights=4,3,2,1", "--method=electre", "--json"
    [alike] = cli(*arguments, "--thresholds=1,3,6").records
    [other] = cli(*arguments, "--thresholds=1,3,6", "--thresholds=price=9,9,9").records
    assert (alike["ranking"][0], other["ranking"][0]) != (["Damson"], ["Damson"])
    assert alike["ranking"][0] == ["Damson"]


def test_the_vertices_that_pareto_writes(cli, write):
    files = [write(f"f.{kind}", cli("pareto", GOALS, f"--{kind}").out) for kind in ("csv", "json")]
    first, second = (cli("rank", file, "--method=electre", "--json").records[0] for file in files)
    assert (first["ranking"], list(first["weights"])) == (second["ranking"], ["z1", "z2", "z3"])
    assert len(first["scores"]) == 6


def test_a_time_limit_is_exit_5(cli):
    ran = cli(
        "rank", VANS, "--method=weak-order", "--time-limit=0", "--min=price", "--weights=4,3,2,1"
    )
    assert (ran.code, "was stopped" in ran.out) == (5, True)
