import io
from fractions import Fraction

import pytest

from adaptive import ReadError
from adaptive.io.text.parsing import parse_source
from adaptive.io.text.values import parse_values

NAMES = ["x", "y", "two words", "#3", "a #b", "café"]


def test_names_values_and_comments(write):
    text = (
        "# status: optimal\n#x 5\n\n x\t-1/3  # a third\ny 1.5D2\n"
        "two words .1\n#3 +7 # odd\na #b 2e-1\n# y 4\n"
    )
    values = {"x": "-1/3", "y": "150", "two words": "1/10", "#3": "7", "a #b": "1/5"}
    assert read_values(write("p.sol", text), NAMES) == {k: Fraction(v) for k, v in values.items()}


def read_values(source, names):
    return parse_source(source, lambda text, _: parse_values(text, set(names)))


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_text_is_decoded_as_a_model_is(write, encoding):
    path = write("p.sol", "café\xa0\u22122\r\nx 1\r\n".encode(encoding))
    assert read_values(path, NAMES) == {"café": -2, "x": 1}


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("z 1", "no column 'z'"),
        ("x 2", "second value for 'x'"),
        ("y", "expected a name, a blank and a value"),
        ("y = 1", "expected a name, a blank and a value"),
        ("y 1 000", "expected a name, a blank and a value"),
        ("y 1,5", "has a comma"),
        ("y nan", "expected a decimal or p/q"),
        ("#3 inf", "expected a decimal or p/q"),
        ("y 1/0", "divides by zero"),
        ("y 1e300", "too large"),
        ("y 1e-999999999", "out of range"),
    ],
)
def test_errors_give_file_and_line(write, line, cause):
    with pytest.raises(ReadError, match=rf"p\.sol:2: .*{cause}"):
        read_values(write("p.sol", f"x 1\n{line}\n"), NAMES)


def test_more_digits_than_python_converts(write):
    path = write("p.sol", f"x 1/1{'0' * 5000}\ny .{'0' * 4999}1\n")
    assert read_values(path, NAMES) == dict.fromkeys("xy", Fraction(1, 10**5000))


def test_a_file_without_values(write):
    with pytest.raises(ReadError, match="holds no `name value` line"):
        read_values(write("p.sol", "# status: infeasible\n"), NAMES)


def test_very_long_lines():
    """Work that grew with the square of the length would never end here."""
    assert read_values(io.StringIO("x 1" + " #" * 10**6), ["x"]) == {"x": 1}
    with pytest.raises(ReadError, match="expected a decimal"):
        read_values(io.StringIO("x " + "1" * 10**6 + "x"), ["x"])
