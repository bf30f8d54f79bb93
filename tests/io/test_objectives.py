import io
from fractions import Fraction

import pytest
from helpers import INF

import adaptive
from adaptive.core.decimals import exact_objectives
from adaptive.io.writer import model_text

LP = """Maximize multi-objectives
 profit: Priority=2 Weight=1 AbsTol=0.5 RelTol=0
  6 x + 2 y + 1
 smoke: Priority=1 Weight=-3
  x + 0.10000000000000000001 y - 4
Subject To
 c: x + y <= 10
End
"""
VLP = (
    "c note\np vlp max 2 3 2 2 2\na 1 1 2\na 1 2 .5\no 1 1 1\no 2 2 -1\no 2 0 7\n"
    "i 1 d 1 4\nj 1 l 0\nj 2 f\ne\n"
)


def read(text):
    return adaptive.read(io.StringIO(text))


@pytest.mark.parametrize("formats", [(), ("lp",), ("mps",), ("mps", "lp", "mps")])
def test_each_objective_keeps_its_name_sense_constant_digits_and_rank(formats):
    model = read(LP)
    for file_format in formats:
        model = read(model_text(model, file_format).text)
    assert [objective[1:] for objective in model.objectives] == [
        ("max", 1, "profit"),
        ("min", -4, "smoke"),
    ]
    assert exact_objectives(model)[1] == [1, Fraction("0.10000000000000000001"), -4]
    assert "profit: Priority=2 Weight=1 AbsTol=0.5 RelTol=0" in model_text(model, "lp").text


def test_solve_keeps_to_the_first_and_warns():
    with pytest.warns(adaptive.ReadWarning, match="first of 2 objectives, 'profit'"):
        assert adaptive.solve(read(LP)).objective == 61


def test_vlp():
    model = read(VLP)
    assert [(list(o.c), o.sense, o.constant) for o in model.objectives] == [
        ([1, 0, 0], "max", 0),
        ([0, -1, 0], "max", 7),
    ]
    assert (list(model.lower), list(model.upper)) == ([0, -INF, 0], [INF, INF, 0])
    assert (list(model.row_lower), list(model.row_upper)) == ([1, -INF], [4, INF])


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("2 2 2\n", "2 2 2 cone 2 4\n", ":2: an ordering cone"),
        ("a 1 2", "a 3 2", ":4: expected an index from 1 to 2"),
        ("d 1 4", "d 1", ":8: this is no complete"),
        (".5", "0,5", "comma"),
        ("\ne\n", "\n", "truncated"),
        ("\ne\n", "\ne\nj 3 f\n", ":12: there is text after"),
        ("2 3 2", "2 99999999999 2", "too large"),
    ],
)
def test_a_bad_vlp_file(old, new, message):
    with pytest.raises(adaptive.ReadError, match=message):
        read(VLP.replace(old, new))
