"""Cuts from one inequality: mixed-integer rounding (MIR), lifted covers and lifted flow covers."""

from libc.math cimport INFINITY, ceil, fabs, floor, sqrt
from libc.stdlib cimport qsort

from adaptive.sparse._safe cimport rounding
from adaptive.sparse._types cimport larger, smaller

cdef enum:
    DIVISORS = 8
    FLIPS = 8


cdef struct Rounding:
    # What the depth of a rounding depends on.
    Knapsack* knapsack
    index_t integers  # these terms come first
    double flow, flow_squares  # of the continuous terms that stay in the cut


cdef bint round_mixed(Knapsack* knapsack, bint try_divisors) noexcept:
    """Divide by δ and round, after Marchand and Wolsey. On a row of Γ, δ = 1 gives Gomory's cut."""
    cdef Rounding r = prepared(knapsack)
    cdef double divisor = best_divisor(&r) if try_divisors else 1.0
    cdef index_t k
    if not depth(&r, divisor) > 1e-5:
        return False
    if try_divisors:
        flip_to_deepen(&r, divisor)
    cdef double right = knapsack.capacity / divisor
    for k in range(knapsack.count):
        knapsack.terms[k].coefficient = rounded(&knapsack.terms[k], divisor, right - floor(right))
    knapsack.capacity = floor(right)
    return True


cdef Rounding prepared(Knapsack* knapsack) noexcept:
    cdef Rounding r = Rounding(knapsack, 0, 0.0, 0.0)
    cdef Term* terms = knapsack.terms
    cdef index_t k
    for k in range(knapsack.count):
        if terms[k].is_integer:
            terms[k], terms[r.integers] = terms[r.integers], terms[k]
            r.integers += 1
        elif not terms[k].is_integer and terms[k].coefficient < 0:
            r.flow += terms[k].coefficient * terms[k].value
            r.flow_squares += terms[k].coefficient * terms[k].coefficient
    return r


cdef inline double rounded(const Term* term, double divisor, double fraction) noexcept:
    """⌊a⌋ + (f_a - f)⁺ / (1 - f) for an integer, and min(a, 0) / (1 - f) for the others."""
    cdef double a = term.coefficient / divisor
    if not term.is_integer:
        return smaller(a, 0.0) / (1 - fraction)
    # Measured from ⌈a⌉, so that a tiny negative a keeps its digits: its term may be a large one.
    return larger(floor(a), ceil(a) - (ceil(a) - a) / (1 - fraction))


cdef double depth(const Rounding* r, double divisor) noexcept:
    """Return the distance by which the rounding with this divisor cuts off the point."""
    cdef double a, right = r.knapsack.capacity / divisor, fraction = right - floor(right)
    cdef index_t k
    if not (AWAY < fraction < 1 - AWAY and fabs(right) < 1e8):
        return 0.0
    cdef double scale = 1 / (divisor * (1 - fraction))
    cdef double excess = r.flow * scale - floor(right)
    cdef double squares = r.flow_squares * scale * scale + 1e-12
    for k in range(r.integers):
        a = rounded(&r.knapsack.terms[k], divisor, fraction)
        excess += a * r.knapsack.terms[k].value
        squares += a * a
    return excess / sqrt(squares)


cdef double best_divisor(const Rounding* r) noexcept:
    """Try the coefficients of the integers that lie between their bounds, then halve the best."""
    cdef double[DIVISORS + 2] divisors
    cdef double found, best = 1.0, deepest = 0.0
    cdef index_t k
    for k in range(list_divisors(r, divisors)):
        found = depth(r, divisors[k])
        if found > deepest:
            deepest, best = found, divisors[k]
    cdef double divisor = best
    for _ in range(3 if deepest else 0):
        divisor /= 2
        found = depth(r, divisor)
        if found > deepest * (1 + 1e-6):
            deepest, best = found, divisor
    return best


cdef index_t list_divisors(const Rounding* r, double* divisors) noexcept:
    cdef index_t k, other, count = 1
    cdef double size, largest = 0.0
    divisors[0] = 1.0
    for k in range(r.integers):
        if r.knapsack.terms[k].value <= INSIDE:
            continue
        size = fabs(r.knapsack.terms[k].coefficient)
        largest = larger(largest, size)
        if count <= DIVISORS and size > 1e-6:
            for other in range(count):
                if fabs(divisors[other] - size) < 1e-6 * size:
                    break
            else:
                divisors[count] = size
                count += 1
    divisors[count] = largest + 1
    return count + 1


cdef void flip_to_deepen(Rounding* r, double divisor) noexcept:
    """Measure an integer from its other bound wherever that makes the cut deeper."""
    cdef Knapsack* knapsack = r.knapsack
    cdef double found, capacity, deepest = depth(r, divisor)
    cdef index_t k, tried = 0
    cdef Term term
    for k in range(r.integers):
        term, capacity = knapsack.terms[k], knapsack.capacity
        if term.value > INSIDE and term.width < INFINITY and tried < FLIPS:
            tried += 1
            flip(knapsack, &knapsack.terms[k])
            found = depth(r, divisor)
            if found > deepest * (1 + 1e-6):
                deepest = found
            else:
                knapsack.terms[k], knapsack.capacity = term, capacity


cdef inline void flip(Knapsack* knapsack, Term* term) noexcept:
    """Complement an integer of finite range."""
    take_out(knapsack, term)
    term.coefficient, term.value = -term.coefficient, term.width - term.value
    term.origin = FROM_LOWER + FROM_UPPER - term.origin


cdef inline void take_out(Knapsack* knapsack, const Term* term) noexcept:
    """Charge the capacity with a term at the far end of its range."""
    cdef double far = term.coefficient * term.width
    knapsack.capacity += rounding(fabs(knapsack.capacity) + fabs(far), 0) - far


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
    size = minimal_cover(knapsack, size, error)
    if size == 0:
        return False
    qsort(terms, size, sizeof(Term), by_weight)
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


cdef inline bint is_binary(const Term* term) noexcept:
    return term.is_integer and term.width == 1


cdef bint keep_binaries(Knapsack* knapsack) noexcept:
    """Move the other terms, at their least, into the capacity; make all weights positive."""
    cdef index_t k, count = 0
    cdef Term term
    for k in range(knapsack.count):
        term = knapsack.terms[k]
        if is_binary(&term):
            if term.coefficient < 0:
                flip(knapsack, &term)
            knapsack.terms[count] = term
            count += 1
        elif term.coefficient < 0:
            take_out(knapsack, &term)
    knapsack.count = count
    return count > 1 and 0 < knapsack.capacity < INFINITY


cdef int by_promise(const void* first, const void* second) noexcept nogil:
    cdef const Term* a = <const Term*>first
    cdef const Term* b = <const Term*>second
    cdef double lead = (1 - a.value) / a.coefficient - (1 - b.value) / b.coefficient
    return (lead > 0) - (lead < 0) if lead != 0 else by_weight(first, second)


cdef int by_weight(const void* first, const void* second) noexcept nogil:
    cdef const Term* a = <const Term*>first
    cdef const Term* b = <const Term*>second
    cdef double lead = b.coefficient - a.coefficient
    return (lead > 0) - (lead < 0) if lead != 0 else a.variable - b.variable


cdef index_t find_cover(Knapsack* knapsack, double error) noexcept:
    """Move a cover of binaries to the front, and return its size; 0 if there is none."""
    cdef Term* terms = knapsack.terms
    cdef index_t k, size = 0, used = 0
    cdef double excess = -knapsack.capacity
    for k in range(knapsack.count):
        if is_binary(&terms[k]) and terms[k].value > INSIDE and terms[k].coefficient > 0:
            terms[k], terms[used] = terms[used], terms[k]
            used += 1
    qsort(terms, used, sizeof(Term), by_promise)
    while size < used and excess <= 10 * error:
        excess += terms[size].coefficient
        size += 1
    return size if excess > 10 * error else 0


cdef double overflow(const Knapsack* knapsack, index_t size) noexcept:
    """Return by how much the first terms outweigh the capacity."""
    cdef double excess = -knapsack.capacity
    cdef index_t k
    for k in range(size):
        excess += knapsack.terms[k].coefficient
    return excess


cdef index_t minimal_cover(Knapsack* knapsack, index_t size, double error) noexcept:
    cdef Term* terms = knapsack.terms
    cdef double excess = overflow(knapsack, size)
    cdef index_t k
    for k in range(size - 1, -1, -1):
        if excess - terms[k].coefficient > 10 * error:
            excess -= terms[k].coefficient
            size -= 1
            terms[k], terms[size] = terms[size], terms[k]
    return size


cdef double filling_level(const Term* cover, index_t size, double capacity) noexcept:
    """Return the level at which min(weight, level) adds up to the capacity."""
    cdef index_t k = size
    while k > 1 and cover[k - 1].coefficient * k < capacity:
        k -= 1
        capacity -= cover[k].coefficient
    return capacity / k


cdef bint lift_flow_cover(Knapsack* knapsack, double* scratch) noexcept:
    """If a cover overflows by λ, continuous terms must make up what its absent items do not.

    This is the continuous cover of Marchand and Wolsey, with their superadditive lifting. On flows
    that are measured from their variable bounds it is a lifted flow cover.
    """
    if not make_binaries_positive(knapsack):
        return False
    cdef Term* terms = knapsack.terms
    cdef index_t k, heavy = 0, size = find_cover(knapsack, 1e-6 * larger(1.0, knapsack.capacity))
    if size == 0:
        return False
    qsort(terms, size, sizeof(Term), by_weight)
    cdef double over = overflow(knapsack, size), weight = over + fabs(knapsack.capacity)
    over -= rounding(weight, size)
    while heavy < size and terms[heavy].coefficient > over:
        scratch[heavy] = (scratch[heavy - 1] if heavy else 0.0) + terms[heavy].coefficient
        heavy += 1
    if heavy == 0:
        return False
    cdef double a, right = -1.0, activity = 0.0
    for k in range(knapsack.count):
        a = terms[k].coefficient
        if k < size:
            a = smaller(a, over)
            right += a / over
        elif terms[k].is_integer and a > 0:
            a = lifted(a - rounding(weight + a, size), scratch, heavy, over)
        else:
            a = smaller(a, 0.0)
        terms[k].coefficient = a / over
        activity += terms[k].coefficient * terms[k].value
    knapsack.capacity = right + rounding(right + 2, size)
    return activity > right + 1e-4


cdef bint make_binaries_positive(Knapsack* knapsack) noexcept:
    """Return whether another term has a negative coefficient."""
    cdef bint has_negative = False
    cdef index_t k
    cdef Term* term
    for k in range(knapsack.count):
        term = &knapsack.terms[k]
        if term.coefficient < 0 and is_binary(term):
            flip(knapsack, term)
        has_negative |= term.coefficient < 0
    return has_negative


cdef inline double lifted(double a, const double* sums, index_t heavy, double over) noexcept:
    """An item is worth λ for each heavy one that it displaces, and less if it nearly does."""
    cdef index_t h = 0
    while h < heavy - 1 and a > sums[h]:
        h += 1
    return h * over + larger(0.0, a - sums[h] + over)
