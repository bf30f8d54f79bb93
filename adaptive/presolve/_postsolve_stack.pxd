# The postsolve stack: what the reductions record, and the solution that their undoing extends.
#
# Presolve minimises. With duals y, the reduced costs are d = c - A'y, and a positive y_i or d_j
# belongs to a lower bound. Values and duals are undone independently of each other, so either may
# be far from optimal.

from libc.math cimport INFINITY, fabs

from adaptive.sparse._types cimport index_t
from adaptive.sparse._safe cimport TIE

cdef enum:
    # Where a row or column stands. As flags, AT_LOWER and AT_UPPER name the bounds concerned.
    IN_SUPPORT = 0
    AT_LOWER = 1
    AT_UPPER = 2
    PINNED = 4  # the two bounds are equal, so the dual's sign tells the side


cdef struct Entry:
    index_t index
    index_t mate  # this entry's offset in the line that crosses here
    double value


cdef struct Span:
    Entry* entry
    index_t count


cdef struct Range:
    double lower
    double upper


cdef struct Solution:
    double* x
    double* d
    double* y
    char* column_place
    char* row_place
    # 1, or 0 to undo a ray: one of the rows ignores costs, one of the columns finite bounds.
    double cost_weight
    double bound_weight
    index_t binding  # scratch for the rows that one column has relieved


cdef struct Record

# The spans are the row and the column that were saved with the record.
ctypedef void (*Undo)(const Record*, Span, Span, Solution*) noexcept nogil


cdef struct Record:
    Undo undo
    index_t row_entries, column_entries  # how many were saved
    index_t row, column, other
    int sides
    double coefficient, cost
    Range range, other_range


cdef inline char opposite(char place) noexcept nogil:
    return AT_LOWER + AT_UPPER - place


cdef inline double end_of(Range limits, char side) noexcept nogil:
    return limits.lower if side == AT_LOWER else limits.upper


cdef inline Range scaled(Range limits, double factor) noexcept nogil:
    if factor > 0:
        return Range(factor * limits.lower, factor * limits.upper)
    return Range(factor * limits.upper, factor * limits.lower)


cdef inline Range weighted(Range limits, double weight) noexcept nogil:
    return Range(limits.lower * (weight if limits.lower > -INFINITY else 1.0),
                 limits.upper * (weight if limits.upper < INFINITY else 1.0))


cdef inline bint is_finite(double value) noexcept nogil:
    return fabs(value) < INFINITY


cdef inline double product(Span line, const double* dense) noexcept nogil:
    cdef index_t k
    cdef double total = 0.0
    for k in range(line.count):
        total += line.entry[k].value * dense[line.entry[k].index]
    return total


cdef inline double reduced_cost(double cost, Span column, const Solution* s) noexcept nogil:
    """For a ray, rounding is dropped: as a row's multiplier, nothing in the row would cancel it."""
    cdef index_t k
    cdef double price = product(column, s.y), size = 0.0
    if s.cost_weight != 0.0:
        return cost - price
    for k in range(column.count):
        size += fabs(column.entry[k].value * s.y[column.entry[k].index])
    return -price if fabs(price) > TIE * size else 0.0


cdef inline double hand_back(int sides, char* place, double* dual, char* lender_place,
                             bint same_direction) noexcept nogil:
    """Undo a loan of the bounds `sides`: if one of them binds, the lender rests on its own.

    Returns the part of the dual that is the lender's.
    """
    if place[0] != IN_SUPPORT and sides & PINNED:
        place[0] = AT_LOWER if dual[0] >= 0 else AT_UPPER
    if place[0] & sides:
        lender_place[0] = place[0] if same_direction else opposite(place[0])
        place[0] = IN_SUPPORT
    cdef double moved = dual[0] if sides & (AT_LOWER if dual[0] > 0 else AT_UPPER) else 0.0
    dual[0] -= moved
    return moved


cdef inline double split(double* value, char* place, Range own, double factor, Range other,
                         char* other_place) noexcept nogil:
    """Undo value ← value + factor · other, leaving at most one of the two in the support.

    Returns the other's value.
    """
    cdef char side = AT_LOWER if is_finite(other.lower) else AT_UPPER
    cdef char matching = place[0] if factor > 0 else opposite(place[0])
    if place[0] != IN_SUPPORT and is_finite(end_of(other, matching)):
        side = matching
    cdef double total = value[0]
    cdef double part = end_of(other, side) if is_finite(end_of(other, side)) else 0.0
    other_place[0] = side
    value[0] = total - factor * part
    # An equation may have a dual, so it leaves the support to the other.
    if own.lower <= value[0] <= own.upper and own.lower < own.upper:
        return part
    side = AT_LOWER if value[0] < own.lower else AT_UPPER
    value[0] = end_of(own, side)
    if place[0] == IN_SUPPORT:
        place[0], other_place[0] = side, IN_SUPPORT
    return (total - value[0]) / factor
