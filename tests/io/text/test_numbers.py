"""Numbers are rounded correctly, and their digits are kept."""

import io
import math
import pickle
import random
from fractions import Fraction

import pytest

import adaptive
from adaptive.core.decimals import exact_numbers

LONG = "0.10000000000000000001"


def read(text):
    return adaptive.read(io.StringIO(text))


def random_decimal(rng):
    digits = "".join(rng.choices("00123456789", k=rng.randint(0, 24))) + rng.choice("1379")
    digits += "0" * rng.choice([0, 0, 9])
    point = rng.randint(0, len(digits))
    exponent = rng.choice(["", f"e{rng.randint(-25, 25)}", f"E{rng.randint(-295, 250):+04}"])
    return f"{rng.choice('+-')}{digits[:point]}.{digits[point:]}{exponent}"


@pytest.mark.filterwarnings("ignore:.*kept finite")
@pytest.mark.parametrize("form", ["mps", "lp"])
def test_random_decimals(form):
    rng = random.Random(2)
    words = [random_decimal(rng) for _ in range(5000)] + ["+9007199254740993", "+4.9e-324"]
    if form == "mps":
        records = "".join(f" x{k} z {w} r {w.replace('e', 'D')}\n" for k, w in enumerate(words))
        model = read(f"ROWS\n N z\n L r\nCOLUMNS\n{records}ENDATA")
    else:
        terms = " ".join(f"{word} x{k}" for k, word in enumerate(words))
        model = read(f"min {terms}\nst\n {terms} <= 1\nend")
    assert model.c.tolist() == model.matrix.value.tolist() == [float(word) for word in words]
    exact = exact_numbers(model)
    assert exact.c == exact.A == [Fraction(word) for word in words]


@pytest.mark.parametrize(
    ("word", "infinite"),
    [
        *[(word, True) for word in ["INF", "1e20", "10E20", str(10**23), "2e300", "1e" + "9" * 30]],
        *[(word, False) for word in ["1e19", "2e30", "9e299", str(5**50), str(10**30 + 1)]],
    ],
)
def test_infinity(word, infinite):
    model = read(f"min x\nst\n x <= {word}\nbounds\n x >= -{word}\nend")
    exact = exact_numbers(model)
    assert model.row_upper[0] == -model.lower[0] == (math.inf if infinite else float(word))
    assert exact.row_upper == [None if infinite else Fraction(word)]
    assert exact.lower == [None if infinite else -Fraction(word)]


def test_large_power_of_ten_stays_finite_as_a_coefficient():
    with pytest.warns(adaptive.ReadWarning, match=r"kept finite \(and 1 more"):
        model = read("min 1e20 x\nst\n 1e30 x <= 1\nend")
    assert (model.c[0], model.matrix.value[0]) == (1e20, 1e30)


@pytest.mark.parametrize(
    ("word", "cause"),
    [("1e-999999999999", "too small"), ("0." + "1" * 2000, "2000 characters")],
    ids=["exponent", "digits"],
)
def test_absurd_numbers(word, cause):
    with pytest.raises(adaptive.ReadError, match=f":2: .*{cause}"):
        read(f"min\n {word} x\nend")


def test_ranges_are_added_exactly():
    model = read(
        f"ROWS\n N z\n G a\n L b\n E c\nCOLUMNS\n x a 1\nRHS\n a .1 b {LONG}\n z {LONG}\n"
        "RANGES\n a .2 b .1\n c -1e30\nENDATA"
    )
    assert model.row_upper.tolist() == [0.3, 0.1, 0]
    assert model.row_lower.tolist() == [0.1, 1e-20, -math.inf]
    exact = exact_numbers(model)
    assert exact.row_lower == [Fraction(1, 10), Fraction(1, 10**20), None]
    assert exact.row_upper == [Fraction(3, 10), Fraction(LONG), 0]
    assert exact.constant == -Fraction(LONG)


def test_repeated_terms_and_constants_are_added_exactly():
    with pytest.warns(adaptive.ReadWarning, match="constant"):
        model = read(
            f"min .1 x + .2 x + 1e17 + 1\nst\n .1 y + .2 y - .3 y - x - {LONG} x + .2 = .3\nend"
        )
    assert (model.c[0], model.row_lower[0], model.matrix.nonzeros) == (0.3, 0.1, 1)
    exact = exact_numbers(model)
    assert exact.A[0] == -1 - Fraction(LONG)
    assert exact.constant == 10**17 + 1
    assert exact.row_lower == exact.row_upper == [Fraction(1, 10)]


def test_digits_follow_the_fields_that_do_not_change():
    model = read(f"min {LONG} x\nst\n {LONG} x >= 1\nend").replace(c=[0.1], sense="max")
    exact = exact_numbers(pickle.loads(pickle.dumps(model)))
    assert (exact.c, exact.A) == ([Fraction(1, 10)], [Fraction(LONG)])
