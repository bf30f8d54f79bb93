import threading

import pytest
from threadpoolctl import ThreadpoolController

from adaptive.cholesky import blas
from adaptive.interior.driver import InteriorDriver
from adaptive.lp import race


@pytest.fixture
def interior_starts(monkeypatch):
    """Each `InteriorDriver` that is made, also where the stages do not show it."""
    made, make = [], InteriorDriver.__init__

    def noted(self, *arguments):
        made.append(self)
        make(self, *arguments)

    monkeypatch.setattr(InteriorDriver, "__init__", noted)
    return made


@pytest.fixture
def eager_race(monkeypatch):
    """Models of a few hundred rows count as hard."""
    monkeypatch.setattr(race, "_EASY", 1e5)
    monkeypatch.setattr(race, "_LOADING", 1e5)
    monkeypatch.setattr(race, "_FIRST_TURN", 20)


@pytest.fixture(scope="session")
def blas_libraries():
    blas.functions()
    return ThreadpoolController().select(user_api="blas")


@pytest.fixture
def leaves_nothing(blas_libraries):
    """No thread, and no other count of BLAS threads, may remain after the test."""
    threads = set(threading.enumerate())
    with blas_libraries.limit(limits=3):
        before = blas_libraries.info()
        yield
        assert blas_libraries.info() == before
    assert set(threading.enumerate()) <= threads
