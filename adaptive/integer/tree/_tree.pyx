"""The node loop: plunges that begin in turn at the least bound and at the best estimate."""

cimport cython
from libc.math cimport INFINITY, isfinite

from adaptive.integer.tree._branching cimport Brancher, Split
from adaptive.integer.tree._nodes cimport Node, OpenNodes, changes, replay
from adaptive.integer.tree._pseudocosts cimport distance
from adaptive.integer.tree._quick_lp cimport QuickLP
from adaptive.integer.tree._relaxation cimport SavedSupport
from adaptive.sparse._types cimport larger, smaller

from adaptive.integer.tree.node_lp import Unsolved

cdef double PLUNGE_SHARE = 0.4  # of the gap, by which a plunge may exceed its first bound
cdef double CLAUSE_SHARE = 0.2  # of the LP's work, which the clauses may take
cdef int RETREATS = 20  # to a sibling, in one plunge
cdef int ESTIMATE_TURN = 3  # every so many plunges begin at the best estimate
# Beyond the first, open nodes keep no support of their own. Beyond the second, a plunge leaves
# nothing open: it searches its whole subtree, depth first.
SUPPORT_BYTES, MOST_BYTES = 2**29, 2**30


@cython.final
cdef class Tree:
    cdef QuickLP node_lp
    cdef Brancher brancher
    cdef OpenNodes open
    cdef object worker, heuristics, enforcement
    cdef list siblings  # that the plunge has passed by, the deepest last
    cdef Py_ssize_t depth  # of the trail, before the node in hand
    cdef Py_ssize_t plunges
    cdef double cutoff  # when the open nodes were last pruned
    cdef bint keeps_supports, has_handlers
    cdef readonly Py_ssize_t nodes

    def __cinit__(self, QuickLP node_lp not None, enforcement, heuristics, double bound):
        cdef Node root = Node()
        self.node_lp, self.worker, self.heuristics = node_lp, node_lp.worker, heuristics
        self.brancher, self.enforcement = Brancher(node_lp), enforcement
        self.has_handlers = bool(node_lp.problem.handlers)
        self.open = OpenNodes(20 + 2 * node_lp.lp.branched.shape[0])
        self.cutoff, root.bound, root.split.column = INFINITY, bound, -1
        self.open.push(root)

    @property
    def bound(self):
        """On the plans that are yet to be found; to be asked between plunges."""
        return self.open.least_bound()

    @property
    def is_done(self):
        return self.open.least_bound() >= self.node_lp.cutoff()

    def advance(self, Py_ssize_t nodes):
        """Plunge at least once, until so many more nodes are solved or a better plan is found."""
        cdef Py_ssize_t last = self.nodes + nodes
        plunge(self)
        while self.nodes < last and self.open.count and self.node_lp.cutoff() == self.cutoff:
            plunge(self)


cdef int plunge(Tree self) except -1:
    """Take an open node, and follow its children while they look as good."""
    if self.node_lp.cutoff() < self.cutoff:
        self.cutoff = self.node_lp.cutoff()
        self.open.prune(self.cutoff)
    if not (self.open.count and tighten_root(self)):
        return self.open.prune(-INFINITY)
    self.plunges += 1
    self.keeps_supports, self.siblings = self.open.size < SUPPORT_BYTES, []
    cdef bint is_full = self.open.size >= MOST_BYTES
    descend(self, self.open.pop(self.plunges % ESTIMATE_TURN == 0), is_full)
    for node in self.siblings:
        self.open.push(node)
    return 0


cdef bint tighten_root(Tree self) except -1:
    """Short clauses may fix columns in the whole tree; False if they leave no better plan."""
    cdef double allowance = CLAUSE_SHARE * self.node_lp.lp.s.work
    self.node_lp.domain.undo(0)
    self.node_lp.conflicts.clauses.tidy(self.node_lp.domain, allowance)
    cdef bint holds = self.node_lp.domain.propagate()
    self.node_lp.domain.commit()
    return holds


cdef int descend(Tree self, Node first, bint is_exhaustive) except -1:
    cdef QuickLP node_lp = self.node_lp
    cdef Node node = first
    cdef Py_ssize_t retreats = RETREATS
    cdef bint is_open = replay(node_lp.domain, node.path) and node_lp.propagate()
    is_open = is_open and take_up(self, node)
    while True:
        is_open = is_open and visit(self, node)
        if not self.siblings:
            return 0
        node = self.siblings.pop()
        if not (is_exhaustive or ((is_open or retreats) and is_promising(self, node, first))):
            self.siblings.append(node)
            return 0
        if is_open:
            is_open = enter(self, node)
        else:
            retreats -= 1
            node_lp.domain.undo(node.depth)
            is_open = take_up(self, node)


cdef bint is_promising(Tree self, Node node, Node first) except -1:
    cdef double allowed = PLUNGE_SHARE * (self.node_lp.cutoff() - first.bound)
    cdef Py_ssize_t lap = self.open.lap_length
    return node.level // lap == first.level // lap and node.bound <= first.bound + allowed


cdef bint take_up(Tree self, Node node) except -1:
    """Enter a node whose parent was not the last to be solved."""
    cdef SavedSupport support = node.support
    node.support = None
    if not enter(self, node):
        return False
    if support is not None:
        self.node_lp.lp.restore(support)
    return True


cdef bint enter(Tree self, Node node) except -1:
    """Go from its parent's bounds to its own."""
    cdef Split split = node.split
    self.depth = self.node_lp.domain.depth
    if node.bound >= self.node_lp.cutoff():
        return False
    if node.side is not None:
        return self.node_lp.impose(node.side)
    if split.column < 0 or self.node_lp.branch(split.column, split.at, split.up):
        return True
    self.node_lp.pseudocosts.learn_cutoff(split.column, split.up)
    return False


cdef bint visit(Tree self, Node node) except -1:
    """Solve the node; tell if its children have joined the siblings, the more promising last."""
    self.nodes += 1
    self.worker.count_node()
    try:
        return solve_and_split(self, node)
    except Unsolved:
        return add_sides(self, node, self.enforcement.unsolved(node.bound, self.nodes), node.bound)


cdef bint solve_and_split(Tree self, Node node) except -1:
    cdef QuickLP node_lp = self.node_lp
    cdef bint is_open = node_lp.solve()
    cdef double bound
    cdef Split split
    # Integers with no bounds can be forced on for ever, and the limits must see nodes go by.
    cdef Py_ssize_t forcings = self.open.lap_length
    learn(self, node, is_open)
    if is_open and self.heuristics.is_due(self.nodes):
        self.heuristics.at_node()
        is_open = node_lp.solve()
    while is_open:
        sides = self.enforcement.before_branching() if self.has_handlers else None
        bound = node_lp.lp.bound
        if sides is None:
            split = self.brancher.choose()
            sides = self.enforcement.at_whole_point(bound) if split.column < 0 else None
        if bound >= self.node_lp.cutoff():
            break
        if sides is not None:
            return add_sides(self, node, sides, bound)
        forcings -= 1
        if not split.is_forced or forcings < 0:
            return add_children(self, node, split, bound)
        is_open = node_lp.branch(split.column, split.at, split.up) and node_lp.solve()
    return False


cdef Node child_of(Tree self, Node parent, Node sibling, double bound):
    """Siblings share the path and the support of the node in hand."""
    cdef Node child = Node.__new__(Node)
    child.bound, child.level = larger(bound, parent.bound), parent.level + 1
    child.estimate, child.depth, child.split.column = child.bound, self.node_lp.domain.depth, -1
    if sibling is None:
        child.path = changes(self.node_lp.domain, self.depth), parent.path
        child.support = self.node_lp.lp.save() if self.keeps_supports else None
    else:
        child.path, child.support = sibling.path, sibling.support
    self.siblings.append(child)
    return child


cdef bint add_children(Tree self, Node parent, Split split, double bound) except -1:
    cdef Node child = None
    cdef bint up
    cdef double down_cost = self.node_lp.pseudocosts.expected(split.column, False, split.at)
    cdef double up_cost = self.node_lp.pseudocosts.expected(split.column, True, split.at)
    cdef double others = self.brancher.rounding_cost - smaller(down_cost, up_cost)
    for up in (not split.up, split.up):
        child = child_of(self, parent, child, bound)
        child.estimate += 0.5 * (others + (up_cost if up else down_cost))
        child.split = Split(split.column, split.at, up, False)
    return True


cdef bint add_sides(Tree self, Node parent, list sides, double bound) except -1:
    cdef Node child = None
    for side in reversed(sides):
        child = child_of(self, parent, child, bound)
        child.side = side
    return child is not None


cdef void learn(Tree self, Node node, bint is_open) noexcept:
    cdef Split split = node.split
    cdef double rise = self.node_lp.lp.bound - node.bound
    if split.column >= 0 and not is_open:
        self.node_lp.pseudocosts.learn_cutoff(split.column, split.up)
    if split.column >= 0 and isfinite(rise):
        self.node_lp.pseudocosts.learn(split.column, split.up, distance(split.at, split.up), rise)
