"""Cuts from one inequality: mixed-integer rounding, and lifted covers."""

from libc.math cimport INFINITY, ceil, fabs, floor, sqrt
from libc.stdlib cimport qsort

from adaptive.sparse._types cimport larger, smaller

cdef double AWAY = 0.01  # a right side nearer to a whole number gives an unsafe cut


cdef bint round_mixed(Knapsack* knapsack, bint try_divisors) noexcept:
    """Divide by δ and round. With δ = 1, on a row of Γ, this is Gomory's mixed-integer cut."""
    cdef double divisor = best_divisor(knapsack) if try_divisors else 1.0
    cdef index_t k
    if not depth(knapsack, divisor) > 1e-5:
        return False
    cdef double right = knapsack.capacity / divisor
    for k in range(knapsack.count):
        knapsack.terms[k].coefficient = rounded(&knapsack.terms[k], divisor, right - floor(right))
    knapsack.capacity = floor(right)
    return True


cdef inline double rounded(const Term* term, double divisor, double fraction) noexcept:
    """⌊a⌋ + (f_a - f)⁺ / (1 - f) for an integer, and min(a, 0) / (1 - f) for the others."""
    cdef double a = term.coefficient / divisor
    if not term.is_integer:
        return smaller(a, 0.0) / (1 - fraction)
    # Measured from ⌈a⌉, so that a tiny negative a keeps its digits: its term may be a large one.
    return larger(floor(a), ceil(a) - (ceil(a) - a) / (1 - fraction))


cdef double depth(const Knapsack* knapsack, double divisor) noexcept:
    """Return the distance by which the rounding with this divisor cuts off the point."""
    cdef double a, right = knapsack.capacity / divisor
    cdef double fraction = right - floor(right), excess = -floor(right), squares = 1e-12
    cdef index_t k
    if not (AWAY < fraction < 1 - AWAY and fabs(right) < 1e8):
        return 0.0
    for k in range(knapsack.count):
        a = rounded(&knapsack.terms[k], divisor, fraction)
        excess += a * knapsack.terms[k].value
        squares += a * a
    return excess / sqrt(squares)


cdef double best_divisor(const Knapsack* knapsack) noexcept:
    """Try the coefficients of the integers that lie between their bounds, then halve the best."""
    cdef double divisor, found, best = 1.0, deepest = 0.0
    cdef index_t k, tried = 0
    cdef const Term* term
    for k in range(knapsack.count):
        term = &knapsack.terms[k]
        divisor = fabs(term.coefficient)
        if term.is_integer and term.value > 1e-6 and divisor > 1e-7 and tried < 8:
            tried += 1
            found = depth(knapsack, divisor)
            if found > deepest:
                deepest, best = found, divisor
    divisor = best
    for _ in range(3 if deepest else 0):
        divisor /= 2
        found = depth(knapsack, divisor)
        if found > deepest:
            deepest, best = found, divisor
    return best


cdef bint lift_cover(Knapsack* knapsack, double* scratch) noexcept:
    """Not all the items of a cover fit, and another item may count for several of them.

    Cut each weight of the cover down to a level at which they just fill the knapsack. An item that
    outweighs the h largest of those then counts h (the lifting of Letchford and Souli).
    """
    if not keep_binaries(knapsack):
        return False
    cdef Term* terms = knapsack.terms
    cdef double error = 1e-7 * larger(1.0, knapsack.capacity)
    cdef index_t k, h, size = find_cover(knapsack, error)
    if size == 0:
        return False
    cdef double level = filling_level(terms, size, knapsack.capacity), excess = 1.0 - size
    for k in range(size):
        scratch[k] = (scratch[k - 1] if k else 0.0) + smaller(terms[k].coefficient, level)
    for k in range(knapsack.count):
        h = 0
        while h < size and terms[k].coefficient > scratch[h] + error:
            h += 1
        terms[k].coefficient = max(h, k < size)
        excess += terms[k].coefficient * terms[k].value
    knapsack.capacity = size - 1
    return excess > 1e-4


cdef bint keep_binaries(Knapsack* knapsack) noexcept:
    """Move the other terms, at their least, into the capacity; make all weights positive."""
    cdef index_t k, count = 0
    cdef Term term
    for k in range(knapsack.count):
        term = knapsack.terms[k]
        if term.coefficient < 0:
            knapsack.capacity -= term.coefficient * term.width
        if term.is_integer and term.width == 1:
            if term.coefficient < 0:
                term.coefficient, term.value = -term.coefficient, 1 - term.value
                term.origin = FROM_LOWER + FROM_UPPER - term.origin
            knapsack.terms[count] = term
            count += 1
    knapsack.count = count
    return count > 1 and 0 < knapsack.capacity < INFINITY


cdef int by_promise(const void* first, const void* second) noexcept nogil:
    cdef const Term* a = <const Term*>first
    cdef const Term* b = <const Term*>second
    cdef double lead = (1 - a.value) * b.coefficient - (1 - b.value) * a.coefficient
    return (lead > 0) - (lead < 0) if lead != 0 else a.variable - b.variable


cdef int by_weight(const void* first, const void* second) noexcept nogil:
    cdef const Term* a = <const Term*>first
    cdef const Term* b = <const Term*>second
    cdef double lead = b.coefficient - a.coefficient
    return (lead > 0) - (lead < 0) if lead != 0 else a.variable - b.variable


cdef index_t find_cover(Knapsack* knapsack, double error) noexcept:
    """Move a cover to the front, the heaviest first, and return its size; 0 if there is none."""
    cdef Term* terms = knapsack.terms
    cdef index_t k, size = 0, used = 0
    cdef double excess = -knapsack.capacity
    for k in range(knapsack.count):
        if terms[k].value > 1e-6:
            terms[k], terms[used] = terms[used], terms[k]
            used += 1
    qsort(terms, used, sizeof(Term), by_promise)
    while size < used and excess <= 10 * error:
        excess += terms[size].coefficient
        size += 1
    if excess <= 10 * error:
        return 0
    for k in range(size - 1, -1, -1):
        if excess - terms[k].coefficient > 10 * error:
            excess -= terms[k].coefficient
            size -= 1
            terms[k], terms[size] = terms[size], terms[k]
    qsort(terms, size, sizeof(Term), by_weight)
    return size


cdef double filling_level(const Term* cover, index_t size, double capacity) noexcept:
    """Return the level at which min(weight, level) adds up to the capacity."""
    cdef index_t k = size
    while k > 1 and cover[k - 1].coefficient * k < capacity:
        k -= 1
        capacity -= cover[k].coefficient
    return capacity / k
