"""The extreme rays of a cone, kept up as it is cut (the double description method).

Sets of rays and of cuts are integers used as bit sets.
"""

from collections.abc import Iterator

import numpy as np

from adaptive.core.matrix import Floats

_ON = 1e-9  # a ray this near to a cut lies on it; both have entries of about 1


class Cone:
    """It starts as the orthant, whose sides are cuts 0 to dimension - 1."""

    def __init__(self, dimension: int) -> None:
        self._dimension = dimension
        self.rays: Floats = np.eye(dimension)  # by slot; a free slot holds zeros
        everything = (1 << dimension) - 1
        self._cuts_of = [everything ^ (1 << k) for k in range(dimension)]
        self._rays_on = self._cuts_of.copy()
        self._alive = everything
        self._free: list[int] = []

    def slots(self, cut: int | None = None) -> list[int]:
        """Return the slots of all the rays, or of those on one cut."""
        return list(_members(self._alive if cut is None else self._rays_on[cut]))

    def is_facet(self, cut: int) -> bool:
        """It is if no other cut holds all of its rays."""
        common = -1
        for slot in _members(self._rays_on[cut]):
            common &= self._cuts_of[slot]
        return common == 1 << cut

    def cut(self, normal: Floats) -> tuple[list[int], list[int]]:
        """Keep normal'ray >= 0; return the slots of the rays lost, and of the new ones."""
        heights, bit = self.rays @ normal, 1 << len(self._rays_on)
        lost = np.flatnonzero(heights < -_ON).tolist()
        above, on = _bits(heights > _ON), _bits(np.abs(heights) <= _ON) & self._alive
        edges = [(a, b) for a in lost for b in self._neighbours(a, above)]
        new = [
            (
                heights[b] * self.rays[a] - heights[a] * self.rays[b],
                self._cuts_of[a] & self._cuts_of[b],
            )
            for a, b in edges
        ]
        for slot in lost:
            self._remove(slot)
        self._rays_on.append(on)
        for slot in _members(on):
            self._cuts_of[slot] |= bit
        return lost, [self._add(ray / np.abs(ray).max(), cuts | bit) for ray, cuts in new]

    def _neighbours(self, slot: int, among: int) -> Iterator[int]:
        """Two rays span an edge if they share dimension - 2 cuts on which no third ray lies."""
        cuts = list(_members(self._cuts_of[slot]))
        # Entry k holds the rays that have missed at most k of the cuts so far.
        missing = [among] * (len(cuts) - self._dimension + 3)
        for cut in cuts:
            on = self._rays_on[cut]
            missing = [
                rays & on | fewer for rays, fewer in zip(missing, [0, *missing], strict=False)
            ]
        for other in _members(missing[-1] if missing else 0):
            shared = self._alive
            for cut in _members(self._cuts_of[slot] & self._cuts_of[other]):
                shared &= self._rays_on[cut]
            if shared.bit_count() == 2:
                yield other

    def _remove(self, slot: int) -> None:
        for cut in _members(self._cuts_of[slot]):
            self._rays_on[cut] ^= 1 << slot
        self._alive ^= 1 << slot
        self.rays[slot] = 0.0
        self._free.append(slot)

    def _add(self, ray: Floats, cuts: int) -> int:
        if not self._free:
            size = len(self.rays)
            self.rays = np.vstack([self.rays, np.zeros_like(self.rays)])
            self._cuts_of += [0] * size
            self._free = list(range(2 * size - 1, size - 1, -1))
        slot = self._free.pop()
        self.rays[slot], self._cuts_of[slot] = ray, cuts
        self._alive |= 1 << slot
        for cut in _members(cuts):
            self._rays_on[cut] |= 1 << slot
        return slot


def _members(bits: int) -> Iterator[int]:
    while bits:
        top = bits.bit_length() - 1
        yield top
        bits ^= 1 << top


def _bits(flags: np.ndarray) -> int:
    return int.from_bytes(np.packbits(flags, bitorder="little").tobytes(), "little")
