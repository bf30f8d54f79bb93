"""Public models read to the numbers that HiGHS reads. ADAPTIVE_ALL_MODELS=1 takes every one."""

import os
from pathlib import Path

import highspy
import numpy as np
import pytest
from scipy.sparse import csc_array

import adaptive
from adaptive.io import read_bytes

MODELS = Path(__file__).parents[3] / "shared" / "models"
QUICK = [
    "netlib/afiro.mps.gz", "netlib/boeing1.mps.gz", "netlib/e226.mps.gz", "netlib/forplan.mps.gz",
    "infeasible/galenet.mps.gz", "kennington/ken-07.mps.bz2", "miplib3/dcmulti.mps.gz",
]  # fmt: skip
EVERY = sorted(str(path.relative_to(MODELS)) for path in MODELS.glob("*/*.mps.*"))

pytestmark = [
    pytest.mark.skipif(not MODELS.is_dir(), reason="the public models are not in ../shared/models"),
    pytest.mark.filterwarnings("ignore::adaptive.ReadWarning"),
]


def first_bound_set_only(text):
    """HiGHS merges the sets of BOUNDS, and the infeasible greenbea has two."""
    head, header, tail = text.partition(b"\nBOUNDS")
    lines = tail.split(b"\n")
    kept = [line for line in lines if not line.startswith(b" ") or line[4:12] == lines[1][4:12]]
    return head + header + b"\n".join(kept)


def highs_reading(path):
    highs = highspy.Highs()
    highs.silent()
    highs.setOptionValue("small_matrix_value", 1e-12)
    assert highs.readModel(str(path)) != highspy.HighsStatus.kError
    return highs


def assert_same_numbers(model, lp):
    assert model.column_names == tuple(lp.col_names_)
    assert model.row_names == tuple(lp.row_names_)
    assert model.constant == lp.offset_
    np.testing.assert_array_equal(model.c, lp.col_cost_)
    np.testing.assert_array_equal(model.lower, lp.col_lower_)
    np.testing.assert_array_equal(model.upper, lp.col_upper_)
    # HiGHS adds a range in floating point, where we round the exact sum.
    np.testing.assert_allclose(model.row_lower, lp.row_lower_, rtol=1e-14)
    np.testing.assert_allclose(model.row_upper, lp.row_upper_, rtol=1e-14)
    integers = [k for k, kind in enumerate(lp.integrality_) if int(kind)]
    assert np.flatnonzero(model.integer).tolist() == integers
    matrix = lp.a_matrix_
    theirs = csc_array((matrix.value_, matrix.index_, matrix.start_), shape=model.shape)
    assert (theirs != model.A).nnz == 0
    assert theirs.nnz == model.matrix.nonzeros


@pytest.mark.parametrize("file", EVERY if os.environ.get("ADAPTIVE_ALL_MODELS") else QUICK)
def test_mps_matches_highs(file, tmp_path):
    plain = tmp_path / "model.mps"
    plain.write_bytes(first_bound_set_only(read_bytes(MODELS / file)))
    assert_same_numbers(adaptive.read(MODELS / file), highs_reading(plain).getLp())


@pytest.mark.parametrize("file", ["netlib/afiro", "netlib/boeing2", "miplib3/bell5"])
def test_lp_written_by_highs_matches_highs(file, tmp_path):
    plain, written = tmp_path / "model.mps", tmp_path / "model.lp"
    plain.write_bytes(read_bytes(MODELS / f"{file}.mps.gz"))
    highs_reading(plain).writeModel(str(written))
    assert_same_numbers(adaptive.read(written), highs_reading(written).getLp())
