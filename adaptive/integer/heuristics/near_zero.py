"""Integers with no bounds can lead the tree away for ever, so boxes around zero are searched."""

import numpy as np

from adaptive.core.magnitudes import FAR
from adaptive.integer.heuristics.lns import SubMip
from adaptive.integer.incumbent import Incumbent
from adaptive.integer.lattice import wide_integers
from adaptive.integer.tightening import Problem


class NearZero:
    """The box grows if it holds no plan, and the effort grows with the main search's."""

    def __init__(self, incumbent: Incumbent, sub_mip: SubMip) -> None:
        self._incumbent, self._sub_mip = incumbent, sub_mip
        self._next_box = 51  # nodes; a reduced basis has had its turn by then
        self._reach = 8.0

    def is_due(self, nodes: int) -> bool:
        return self._incumbent.x is None and nodes >= self._next_box

    def search(self, problem: Problem) -> None:
        incumbent, model = self._incumbent, problem.model
        is_wide = wide_integers(model)
        last = incumbent.nodes + 4 * self._next_box
        while is_wide.any() and incumbent.x is None and incumbent.nodes < last:
            centre = np.clip(0.0, model.lower, model.upper)
            reach = np.where(is_wide, self._reach, np.inf)
            lower, upper = (np.clip(centre + r, model.lower, model.upper) for r in (-reach, reach))
            self._sub_mip(problem.within(lower, upper), last - incumbent.nodes)
            if incumbent.nodes >= last or self._reach > FAR:
                break
            self._reach *= 4
        self._next_box *= 3
