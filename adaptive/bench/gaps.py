"""How far a run on an integer model is from its end: the primal gap and the proven gap."""

from adaptive.bench.rivals import Run

_ZERO = 1e-9  # a difference below this is rounding, also beside an optimum of 0


def primal_gap(run: Run, best: float | None) -> float:
    """Berthold's measure: 0 at the best objective known, and at most 1, as with no plan."""
    if run.status in ("infeasible", "unbounded"):
        return 0.0
    if run.objective is None or best is None:
        return 1.0
    return _share(run.objective - best, max(abs(run.objective), abs(best)))


def proven_gap(run: Run) -> float:
    """Return |objective - bound| / |objective|, but at most 1, as with no plan or no bound."""
    if run.status in ("infeasible", "unbounded"):
        return 0.0
    if run.objective is None or run.bound is None:
        return 1.0
    return _share(run.objective - run.bound, abs(run.objective))


def _share(difference: float, size: float) -> float:
    return 0.0 if abs(difference) <= _ZERO else abs(difference) / max(size, abs(difference))
