"""Plain MPS files as pysmps reads them. It misreads many dialects, so it sees only plain ones."""

import gzip

import numpy as np
import pytest
from helpers import INF, public_models, transport_model
from pysmps.smps_loader import load_mps

import adaptive
from adaptive.io.writer import model_text

pytestmark = pytest.mark.filterwarnings("ignore::PendingDeprecationWarning")  # its numpy.matrix


def assert_read_alike(path):
    model = adaptive.read(path)
    _, _, rows, columns, _, kinds, c, A, sets, sides, bound_sets, bounds = load_mps(str(path))
    side, kinds = sides[sets[0]] if sets else 0, np.array(kinds)
    ends = bounds[bound_sets[0]] if bound_sets else {"LO": 0, "UP": INF}
    assert (tuple(rows), tuple(columns)) == (model.row_names, model.column_names)
    assert np.array_equal(c, model.c)
    assert np.array_equal(A, model.A.toarray())
    assert np.array_equal(np.where(kinds == "L", -INF, side), model.row_lower)
    assert np.array_equal(np.where(kinds == "G", INF, side), model.row_upper)
    assert np.all((model.lower == ends["LO"]) & (model.upper == ends["UP"]))


@pytest.mark.parametrize("seed", range(3))
def test_what_we_write(write, seed):
    model = transport_model(seed, 4).replace(lower=0.25 * seed, upper=np.arange(16) + 9.5, name="t")
    assert_read_alike(write("m.mps", model_text(model, "mps").text))


@pytest.mark.parametrize(("path", "_"), public_models("netlib", 450))
def test_small_netlib_models(write, path, _):
    assert_read_alike(write("m.mps", gzip.decompress(path.read_bytes())))
