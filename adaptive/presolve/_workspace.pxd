cimport cython
from libc.math cimport INFINITY, fabs, fmod

from adaptive.sparse._memory cimport Arena
from adaptive.sparse._types cimport IndexSet, include_if, index_t, larger
from adaptive.presolve._postsolve_stack cimport Entry, Range, Record, Span, Undo, is_finite, scaled
from adaptive.sparse._safe cimport TIE, is_sure, is_whole, sure_floor

cdef struct Line:
    index_t start, count, room


cdef struct Family:
    # The rows, or the columns.
    index_t size
    Line* line
    Entry* entry
    index_t used, capacity
    Range* range
    # The most that a row's range, or a column's cost, has been shifted by. TIE times it is the
    # error that the line has gathered, so a row's also grows by the errors that it inherits.
    double* magnitude
    char* alive
    IndexSet changed


cdef struct Extreme:
    # The least, or the greatest, that a sum can be.
    double total  # of its finite terms
    double size  # of their magnitudes
    double peak  # the largest `size` since `total` was summed afresh
    index_t missing  # how many terms are infinite


cdef struct Activity:
    Extreme least, most


@cython.final
cdef class Workspace:
    # min cost'x + constant over the rows and columns that are alive, and the postsolve stack.
    cdef Arena arena
    cdef Family rows, columns
    cdef double* cost
    cdef readonly double constant, constant_size  # the latter is the sum of its terms' magnitudes
    # Integer columns keep whole bounds. With any of them, only the values can be undone.
    cdef const unsigned char[::1] integer
    # No check of the duals follows then, so a doubtful reduction cannot be mended later.
    cdef readonly bint has_integers  # or locked columns
    # A condition beyond the rows depends on these, so they stay as they are unless they are fixed.
    cdef const unsigned char[::1] locked
    cdef readonly bint is_narrowed  # a dual argument has tightened a range, and may remove no line
    cdef Activity* activities  # by row
    cdef readonly Py_ssize_t nonzeros, lines_left
    cdef Py_ssize_t budget  # entries that searches may still visit; it keeps the time linear
    # Set on signs that there is no optimum. The reductions then stop; the proof comes later.
    cdef readonly bint conflict

    cdef Record* records
    cdef readonly Py_ssize_t record_count
    cdef Py_ssize_t record_capacity
    cdef Entry* saved
    cdef Py_ssize_t saved_count, saved_capacity

    # Start a record of row i and column j, either of which may be -1.
    # It stays valid until the next one is started.
    cdef Record* record(self, Undo undo, index_t i, index_t j) except NULL nogil
    # Copy into the last record its row without its column, or its column without its row;
    # the row comes first. Return the copy, which is valid until the next record.
    cdef Span save_row(self) noexcept nogil
    cdef Span save_column(self) noexcept nogil

    cdef void remove_row(self, index_t i) noexcept nogil
    cdef void remove_column(self, index_t j) noexcept nogil
    # Return the offset of entry (i, j) in its row, or -1.
    cdef index_t find(self, index_t i, index_t j) noexcept nogil
    cdef int add_to_entry(self, index_t i, index_t j, double amount) except -1 nogil
    cdef void set_row_range(self, index_t i, Range limits) noexcept nogil
    cdef void set_column_range(self, index_t j, Range limits) noexcept nogil
    cdef const Activity* activity(self, index_t i) noexcept nogil
    # Tell if row i's activity meets a limit in truth where it does so to within `error`.
    cdef bint tie_holds(self, index_t i, double error) noexcept nogil
    # Tell if dividing row i by `pivot`, one of its entries, keeps enough of its digits.
    cdef bint is_fair_pivot(self, index_t i, double pivot) noexcept nogil
    # Tell if row i without column j is a whole multiple of `pivot` in every plan.
    cdef bint is_multiple(self, index_t i, index_t j, double pivot) noexcept nogil
    # Pass an error in a continuous column's bounds on to its rows and to the objective.
    cdef void spread_error(self, index_t j, double error) noexcept nogil
    # Intersect `limits` with `imposed`, whose ends are known to within `error`. Return the sides
    # that moved, with PINNED if they meet; or -1, and set `conflict`, if they cross.
    cdef int intersect(self, Range* limits, Range imposed, double error) noexcept nogil


cdef inline Span span(const Family* family, index_t k) noexcept nogil:
    return Span(family.entry + family.line[k].start, family.line[k].count)


cdef inline double largest_entry(Span line) noexcept nogil:
    cdef index_t k
    cdef double largest = 0.0
    for k in range(line.count):
        largest = larger(largest, fabs(line.entry[k].value))
    return largest


cdef inline void touch(Family* family, index_t k) noexcept nogil:
    include_if(&family.changed, k, True)


cdef inline index_t next_changed(Family* family) noexcept nogil:
    """Return a live line that has changed since it was last returned, or -1."""
    cdef index_t k
    while family.changed.count:
        family.changed.count -= 1
        k = family.changed.index[family.changed.count]
        family.changed.member[k] = False
        if family.alive[k]:
            return k
    return -1


cdef inline bint fit_to_column(Workspace w, index_t j, Range* limits, double* error) noexcept nogil:
    """Make a derived range, known to within `error`, fit to stand in for its row; False if not.

    An integer column's range is rounded inwards, which leaves no error.
    """
    if not w.has_integers:
        return True
    if not w.integer[j]:
        return error[0] <= 1e-9
    cdef Range own = w.columns.range[j]
    limits.lower = -whole_end(-limits.lower, -own.lower, error[0])
    limits.upper = whole_end(limits.upper, own.upper, error[0])
    if not (is_whole(limits.lower) and is_whole(limits.upper)):
        return False
    error[0] = 0.0
    w.conflict |= limits.lower > limits.upper
    return True


cdef inline double whole_end(double upper, double own, double error) noexcept nogil:
    """Return a fraction if it is not sure how `upper` rounds, and that matters."""
    error += TIE * fabs(upper)
    if upper == INFINITY or upper - error >= own:
        return INFINITY
    return sure_floor(upper, error) if is_sure(error) else 0.5


cdef inline bint is_tie(Workspace w, index_t i, double a, double b, double error) noexcept nogil:
    """Tell if two figures of row i, whose difference is known to within `error`, are equal."""
    return fabs(a - b) <= error and w.tie_holds(i, error)


cdef inline bint is_at_most(Workspace w, index_t i, double a, double b,
                            double error) noexcept nogil:
    return a + error <= b or is_tie(w, i, a, b, error)


cdef inline bint is_equation(Workspace w, index_t i) noexcept nogil:
    return w.rows.range[i].lower == w.rows.range[i].upper


cdef inline bint divides(double pivot, double value) noexcept nogil:
    return fmod(value, pivot) == 0.0 and fabs(value) <= 1e9 * fabs(pivot)


cdef inline bint is_whole_step(Workspace w, index_t i, index_t j, double pivot,
                               double limit) noexcept nogil:
    """Tell if column j, whose entry in row i is `pivot`, is whole where the row is at `limit`."""
    return (divides(pivot, limit) and TIE * w.rows.magnitude[i] <= 1e-6 * fabs(pivot)
            and w.is_multiple(i, j, pivot))


cdef inline double denoised(double value, double magnitude) noexcept nogil:
    return value if fabs(value) > TIE * magnitude else 0.0


cdef inline void shift_row(Workspace w, index_t i, double amount) noexcept nogil:
    """Move a constant `amount` of row i's activity to its bounds."""
    cdef Range* limits = &w.rows.range[i]
    if amount != 0.0:
        w.rows.magnitude[i] = larger(w.rows.magnitude[i], fabs(amount))
        limits.lower = denoised(limits.lower - amount, w.rows.magnitude[i])
        limits.upper = denoised(limits.upper - amount, w.rows.magnitude[i])


cdef inline void shift_constant(Workspace w, double price, double value,
                                double magnitude) noexcept nogil:
    """Add price · value, where the value has come from terms of this magnitude."""
    w.constant += price * value
    w.constant_size += fabs(price) * (fabs(value) + magnitude)


cdef inline void inherit(Workspace w, index_t i, double magnitude) noexcept nogil:
    """Only a search needs to know of it: an LP's answer is checked, and mended if need be."""
    if w.has_integers:
        w.rows.magnitude[i] = larger(w.rows.magnitude[i], magnitude)


cdef inline void shift_cost(Workspace w, index_t j, double amount) noexcept nogil:
    if amount != 0.0:
        w.columns.magnitude[j] = larger(w.columns.magnitude[j], fabs(amount))
        w.cost[j] = denoised(w.cost[j] + amount, w.columns.magnitude[j])
        touch(&w.columns, j)


cdef inline void count_term(Extreme* extreme, double term, int times) noexcept nogil:
    if is_finite(term):
        extreme.total += times * term
        extreme.size += times * fabs(term)
        extreme.peak = larger(extreme.peak, extreme.size)
    else:
        extreme.missing += times


cdef inline void count_terms(Activity* activity, double coefficient, Range limits,
                             int times) noexcept nogil:
    """Add (times = 1) or take back (-1) the extremes of coefficient · value."""
    limits = scaled(limits, coefficient)
    count_term(&activity.least, limits.lower, times)
    count_term(&activity.most, limits.upper, times)


cdef inline double without_term(const Extreme* extreme, double term,
                                double infinity) noexcept nogil:
    """Return the extreme of the other terms."""
    if is_finite(term):
        return infinity if extreme.missing else extreme.total - term
    return infinity if extreme.missing > 1 else extreme.total
