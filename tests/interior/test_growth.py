"""On a staircase, counted work and the factor grow as the model does."""

from runpy import run_path

import numpy as np
from helpers import ROOT

from adaptive.engine.form import Form
from adaptive.interior.kkt_form import KKTForm
from adaptive.interior.method import InteriorMethod
from adaptive.sparse._meter import Meter

production_plan = run_path(str(ROOT / "benchmarks" / "staircase.py"))["production_plan"]


def figures(periods):
    form, meter = Form(production_plan(periods)), Meter()
    kkt, matrix = KKTForm(form.pattern()), form.matrix()
    while kkt.next_work < np.inf:
        kkt.try_next(matrix, meter, 2**40)
    ordering = meter.work
    method = InteriorMethod(matrix, form.cost, form.lower, form.upper, kkt.best, meter)
    while not method.is_over:
        method.step()
    assert method.has_converged
    return np.array([kkt.best.entries, kkt.best.memory, ordering, meter.work])


def test_ten_times_the_periods():
    growth = figures(300) / figures(30)
    assert np.all((growth > 7) & (growth < 15)), growth
