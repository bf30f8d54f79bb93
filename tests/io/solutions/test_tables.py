"""Plans as CSV."""

import csv
import io
import json
from fractions import Fraction

import pytest
from helpers import INSTANCES

from adaptive import Model, ReadError
from adaptive.io.solutions.plans import read_plan
from adaptive.io.solutions.tables import csv_text

MODEL = Model([1, 1, 1], column_names=["x", "y(1,2)", "café"])
PLAN = {"x": Fraction(3, 2), "y(1,2)": -2000}


def plan(text, model=MODEL):
    return read_plan(io.BytesIO(text if isinstance(text, bytes) else text.encode()), model)


@pytest.mark.parametrize(
    "text",
    [
        'name,value\nx,1.5\n"y(1,2)",-2000\n',
        'x, 1.5\n"y(1,2)", -2E+03',
        "\ufeffVariable;Wert\r\nx;1,5\r\ny(1,2);-2000\r\n",
        "sep=;\nx;1,5\ny(1,2);-2.000,00\ncafé;\n",
        "Plan;2026\n;\nname;value\n\nx;1,5\n;\ny(1,2);-2\u00a0000\n;\n",
        'My plan,,\n,,\n,name,value\n,x,"1,5"\n,"y(1,2)","-2,000.0"\n',
        "x\t1,5\ny(1,2)\t-2000\n".encode("utf-16"),
        "x;3/2;in stock\ny(1,2);-2'000;\n",
        "name;cost;value\nx;4;1.5\ny(1,2);7;-2000\n",
        "no;name;value\n1;x;1.5\n2;y(1,2);-2000\n",
        'value,,name\n1.5,,x\n-2000,,"y(1,2)"\n',
        "Week 3\nx;y(1,2);café\n1,5;-2000;\n",
    ],
)
def test_as_spreadsheets_save_it(text):
    assert plan(text) == PLAN


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("name,value\nz,1\nx,2\n", ":2: the model has no column 'z'"),
        ("x,2\nz,1\n", ":2: the model has no column 'z'"),
        ("x,2\n\nx,1\n", ":3: there is a second value"),
        ("x,1,5\n", "several numbers"),
        ("name,value\nx,1,5\n", "several numbers"),
        ('x,"1,500"\n', "decimal or thousands"),
        ("x;1,5\ncafé;1.500\n", "decimal or thousands"),
        ("x;1\ncafé;#DIV/0!\n", ":2: expected a decimal"),
        ("x;two\ncafé;1\n", ":1: expected a decimal"),
        ("x;50%\n", "expected a decimal"),
        ("x,café\n1,5,2\n", "more values than names"),
        ("x;café;z\n1;5;2\n", "no column 'z'"),
        ("name,value\nx,\n", "no value"),
    ],
)
def test_nothing_is_guessed(text, cause):
    with pytest.raises(ReadError, match=cause):
        plan(text)


def test_any_name_comes_back():
    names = [
        "=1+1",
        "'=1+1",
        "@sum",
        "-a",
        "+",
        "'b",
        " =c",
        'a"b',
        "a;b",
        "é,",
        "name",
        "value",
        "7",
    ]
    values = {name: k - 3 for k, name in enumerate(names)}
    text = csv_text((name, str(value)) for name, value in values.items())
    assert plan(text, Model([0] * len(names), column_names=names)) == values


def test_formulas_go_out_as_text_and_come_back_as_a_start(cli, write, tmp_path):
    columns = " =1+1 cost 1 r 1\n @sum cost 2 r 1\n -x cost -1\n +y cost 1\n"
    model = write(
        "m.mps",
        f"NAME\nROWS\n N cost\n G r\nCOLUMNS\n{columns}RHS\n R r 3\nBOUNDS\n UP B -x 2\nENDATA\n",
    )
    table = tmp_path / "plan.csv"
    [first] = cli("solve", model, "-o", table, "--json").records
    rows = list(csv.reader(table.read_text().splitlines()))
    assert [row[0] for row in rows] == ["name", "'=1+1", "'@sum", "'-x", "'+y"]
    for text in (table.read_text(), table.read_text().replace("'", "")):
        table.write_text(text)
        [again] = cli("solve", model, "--start", table, "--json", "--strict").records
        assert (again["x"], again["iterations"]) == (first["x"], 0)
        assert cli("check", model, table).code == 0


@pytest.mark.parametrize("flags", [("--test",), ("--walk", "--start")])
def test_pareto_reads_the_same_formats(cli, write, flags):
    model, listed = INSTANCES / "three-objectives.lp", INSTANCES / "three-objectives.sol"
    pairs = [line.split() for line in listed.read_text().splitlines() if line[:1] not in "#"]
    record = json.dumps({"status": "optimal", "x": dict(pairs)})
    files = listed, write("p.csv", csv_text(pairs)), write("p.json", record)
    outputs = {cli("pareto", model, *flags, file).out for file in files}
    assert len(outputs) == 1
    assert outputs != {""}
