"""Integers with no bounds can lead the tree away for ever, so boxes around zero are searched."""

import numpy as np

from adaptive.core.magnitudes import FAR
from adaptive.integer.heuristics.lns import SubMip
from adaptive.integer.presolve.lattice import wide_integers
from adaptive.integer.problem import Problem
from adaptive.integer.worker import Worker


class NearZero:
    """A sub-MIP in a box, which grows if it holds no plan. The effort follows the search's."""

    def __init__(self, worker: Worker, sub_mip: SubMip) -> None:
        self._worker, self._sub_mip = worker, sub_mip
        self._next_box = 51  # nodes; a reduced basis has had its turn by then
        self._reach = 8.0

    def is_due(self, nodes: int) -> bool:
        return self._worker.store.x is None and nodes >= self._next_box

    def search(self, problem: Problem) -> None:
        worker, model = self._worker, problem.model
        is_wide = wide_integers(model)
        last = worker.nodes + 4 * self._next_box
        while is_wide.any() and worker.store.x is None and worker.nodes < last:
            centre = np.clip(0.0, model.lower, model.upper)
            reach = np.where(is_wide, self._reach, np.inf)
            lower, upper = (np.clip(centre + r, model.lower, model.upper) for r in (-reach, reach))
            self._sub_mip(problem.within(lower, upper), last - worker.nodes)
            if worker.nodes >= last or self._reach > FAR:
                break
            self._reach *= 4
        self._next_box *= 3
