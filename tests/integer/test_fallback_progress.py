"""The exact fallback reports its nodes, so that a callback can stop it."""

from awkward import outcomes


def test_a_callback_stops_a_long_takeover():
    assert {verdict for _, verdict in outcomes(15047)} == {"right"}
