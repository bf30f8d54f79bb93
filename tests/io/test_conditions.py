"""The spellings of sets, semi-continuous columns and indicator rows."""

import math

import pytest

import adaptive
from adaptive import SOS, Indicator, Model
from adaptive.io.writer import model_text

MPS = "ROWS\n N z\n L r\nCOLUMNS\n x z 1 r 1\n y z 1\n b z 1\nBOUNDS\n BV B b\n{}\nENDATA\n"
LP = "min\n x + y + b\nst\n {}\nbin\n b\n{}\nend\n"
LP_SOLVE = "min: x + y + b;\nr: x <= 4;\n{}\n"


@pytest.mark.parametrize(
    "text",
    [
        MPS.format("SOS\n S2 s\n y 1\n x 2"),
        MPS.format("SOS\n S2 SOS s 7\n s x 2\n s y 1"),
        MPS.format("sets\n s2 s 7\n s x:2\n y:1"),
        MPS.format("SOS\n S2 CASE s 7\n CASE x 2\n other y 1"),
        MPS.format("SOS\n S2 CASE s\n CASE x 2\n CASE y 1"),
        LP.format("x <= 4\n s: 2 x + y = S2", ""),
        MPS.format("SOS\n S2 s\n y\n x $ by place"),
        LP.format("x <= 4", "sos\n s: S2:: x:2 y:1"),
        LP.format("x <= 4", "SOS\n s:\n s2 ::\n x : 2\n y: +1"),
        LP_SOLVE.format("sos2\ns: x:2, y:1 <= 2;"),
        LP_SOLVE.format("sos2\ns: y x;\nint b;"),
        LP_SOLVE.format("sos\ns: x:2, y:1 <= 2:7;"),
    ],
)
def test_a_set(text, write):
    assert adaptive.read(write("m", text)).sos == (SOS(2, (1, 0), (1, 2), "s"),)


@pytest.mark.parametrize(
    "sections",
    [
        "SETS\n S1 s\n S2 t\n t b 1\n s x 1\n t x 2\n s y 2",
        "SOS\n S1 s\n x\n y\nSOS\n S2 t\n b\n x",
    ],
)
def test_two_sets_in_mps(sections, write):
    expected = SOS(1, (0, 1), (1, 2), "s"), SOS(2, (2, 0), (1, 2), "t")
    assert adaptive.read(write("m", MPS.format(sections))).sos == expected


def test_sets_without_names_as_pulp_writes_them(write):
    text = LP.format("x <= 4", "SOS\nS1:: \n x: 1\n y: 2\nS2:: \n b: -1\n x: 2")
    expected = SOS(1, (0, 1), (1, 2), "set1"), SOS(2, (2, 0), (-1, 2), "set2")
    assert adaptive.read(write("m", text)).sos == expected


@pytest.mark.parametrize(
    "text",
    [
        MPS.format(" LO B x 2\n SI B x 1e30"),
        MPS.format(" LI B x 2\n SC x 1e30"),
        LP.format("x <= 4", "bounds\n x >= 2\nsemi-integers\n x"),
        LP.format("x <= 4", "Semi Integers\n x >= 2"),
        LP_SOLVE.format("x >= 2;\nsin x;"),
    ],
)
def test_a_semi_integer_column(text, write):
    model = adaptive.read(write("m", text))
    assert model.semicontinuous.tolist() == [True, False, False]
    assert (model.integer[0], model.lower[0], model.upper[0]) == (True, 2, math.inf)


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        (MPS.format(" LO B x 2\n SC B x"), "0 or missing, and is read as no upper bound"),
        (MPS.format(" SC B x 5"), "no lower bound, and gets 1"),
        (MPS.format("SOS\n S2 s\n x 1\n y 1"), ":13: column 'y' has the weight of an earlier"),
    ],
)
def test_a_doubtful_spelling_warns(text, warning, write):
    with pytest.warns(adaptive.ReadWarning, match=warning):
        adaptive.read(write("m", text))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (MPS.format("SOS\n S3 s\n x 1"), ":11: .*order above 2"),
        (MPS.format("SOS\n S1 s\n w 1"), ":12: .* a declared column and its weight, not 'w 1'"),
        (MPS.format("SOS\n S1 s\n x 1\n x 2"), ":13: column 'x' is twice in one set"),
        (MPS.format("SOS\n S1 s\n x 1,5"), "has a comma"),
        (MPS.format("") + "SOS\n S1 s\n x 1\n", "must come before ENDATA"),
        (MPS.format("INDICATORS\n IF z b 1"), "row 'z' is not declared in ROWS as L, G or E"),
        (MPS.format("INDICATORS\n IF r y 1"), "'y' is an indicator, so it must be binary"),
        (MPS.format("INDICATORS\n IF r b 1\n IF r b 0"), ":12: row 'r' has a second indicator"),
        (LP.format("s: x + 2 y + 1 = S1", ""), "only variables and their weights"),
        (LP.format("x <= 4", "bounds\n x >= 1\nsemis\n x >= 2"), "lower bound and a threshold"),
        (LP.format("x <= 4", "Partial Integers\n x >= 2"), "'Partial Integers'. are not supported"),
        (LP.format("b = 2 -> x <= 4", ""), "must be compared with 0 or 1"),
        (LP.format("b = 1 <-> x <= 4", ""), ":4: expected the end of the line"),
        (LP.format("b >= 1 -> x <= 4", ""), "an indicator row has the form"),
        (LP.format("x <= 4", "sos\n s: x:1 y:2"), "expected a set such as"),
        (LP.format("x <= 4", "sos\n s: S1:: x:inf"), "infinite weight"),
        (LP_SOLVE.format("sos1\ns: x:1, y:2, b:3 <= 2;"), "may end in `<= 1` under sos1"),
        (LP_SOLVE.format("sos2\ns: x:1, y:2;\nc: b <= 2;"), ":5: .*rows come before the sets"),
    ],
)
def test_a_refusal_names_its_cause(text, cause, write):
    with pytest.raises(adaptive.ReadError, match=cause):
        adaptive.read(write("m", text))


def test_halves_with_other_indicators_are_not_joined(write):
    model = Model(
        [1, 1], [[1, 0]], 2, 5, upper=[9, 1], integer=[0, 1], indicators=[Indicator(0, 1)]
    )
    text = model_text(model, "lp").text.replace("x2 = 1", "x2 = 0", 1)
    assert adaptive.read(write("m", text)).indicators == (Indicator(0, 1, 0), Indicator(1, 1, 1))


@pytest.mark.parametrize("file_format", ["lp", "mps"])
def test_awkward_names_survive_writing(file_format, write):
    sets = [SOS(1, [0, 1, 2], name=name) for name in ("1", "S1", "a b", "SOS", "S2", "x:1")]
    model = Model([1, 1, 1], column_names=["S1", "SOS", "x"], sos=[*sets, SOS(2, [])])
    again = adaptive.read(write("m", model_text(model, file_format).text))
    assert [each[:3] for each in again.sos] == [each[:3] for each in model.sos]
