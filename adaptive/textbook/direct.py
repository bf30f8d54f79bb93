"""An iteration of the direct support method, after Radjef and Bibi (2011).

Their estimates E are -δ. From a vertex this is the simplex method with Dantzig's rule.
"""

from collections.abc import Callable

from adaptive.textbook.arithmetic import Number, finite, is_finite
from adaptive.textbook.pam import PrimalStep
from adaptive.textbook.tableau import Tableau


def choose_column(tableau: Tableau, open_only: bool, cautious: bool) -> int:
    """Return the column of largest |δ_j| that can follow its gain. There is one while β > 0.

    `open_only` admits just the gains that make β infinite. The cautious choice is the first
    column, which is Bland's rule.
    """
    gaining, bounds = tableau.pointed_at()
    candidates: list[int] = gaining[
        ~finite(bounds) if open_only else bounds != tableau.x[gaining]
    ].tolist()
    return candidates[0] if cautious else max(candidates, key=lambda j: abs(tableau.delta[j]))


def direct_step(
    tableau: Tableau, moving: int, cautious: bool, keep: Callable[[Number], bool]
) -> PrimalStep:
    """Move one column along its gain until a bound blocks. F gains θ|δ_j|.

    A blocking support column gives its place to the moving one, unless `keep(θ)` says that the
    method has ended. If θ is infinite, nothing changes, and F grows without limit along d.
    """
    moves = tableau.form.arithmetic.zeros(len(tableau.x))
    moves[moving] += 1 if tableau.delta[moving] > 0 else -1
    d = tableau.direction(moves)
    thetas = {j: tableau.room(j, d[j]) for j in tableau.support}
    rooms = thetas | {moving: tableau.room(moving, d[moving])}
    first = tableau.first_to_block(rooms, d, cautious)
    theta = rooms[first]
    blocking = first if first != moving and is_finite(theta) else None
    if is_finite(theta):
        tableau.move(theta, d, first)
    if blocking is not None and not keep(theta):
        tableau.exchange(blocking, moving)
    tableau.chi = tableau.x.copy()
    return PrimalStep(d, thetas, rooms[moving], theta, blocking)
