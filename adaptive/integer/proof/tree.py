"""The tree of a proof. Every node has a leaf, if only an ancestor's, so any stop leaves a proof."""

from collections.abc import Iterator
from typing import NamedTuple

from adaptive.core.certificate import Split, step_text
from adaptive.integer.proof.system import Bound


class Proven(NamedTuple):
    bound: Bound
    leaf: str


class Branch(NamedTuple):
    """x_column <= at, or if `up` x_column >= at + 1."""

    column: int
    at: int
    up: bool


class Node:
    __slots__ = ("children", "path", "proven")

    def __init__(self, proven: Proven, path: "Path") -> None:
        self.proven, self.path = proven, path
        self.children: tuple[Node, ...] = ()

    def split(self, column: int, at: int) -> None:
        paths = ((Branch(column, at, up), self.path) for up in (False, True))
        self.children = tuple(Node(self.proven, path) for path in paths)

    def branches(self) -> Iterator[Branch]:
        path = self.path
        while path:
            branch, path = path
            yield branch


Path = tuple[Branch, "Path"] | None  # the last branch, and those before it


def least_bound(root: Node) -> Bound:
    return min(node.proven.bound for node, _ in _preorder(root, None) if not node.children)


def steps(root: Node, bound: Bound) -> list[str]:
    """Return as much of the tree as proves this bound."""
    return [
        step_text(Split(split.at, {split.column: 1})) if split else node.proven.leaf
        for node, split in _preorder(root, bound)
    ]


def _preorder(root: Node, enough: Bound | None) -> Iterator[tuple[Node, Branch | None]]:
    """Yield each node with its split. A node that proves enough by itself counts as having none."""
    stack = [root]
    while stack:
        node = stack.pop()
        if node.children and (enough is None or node.proven.bound < enough):
            yield node, next(node.children[0].branches())
            stack += reversed(node.children)
        else:
            yield node, None
