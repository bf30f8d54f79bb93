# Safe deductions: the one place that says how far a computed number may be trusted.
#
# A deduction may only err towards keeping plans. The error of a sum follows the magnitudes of its
# terms, and not its result; a bound is widened by it before it is rounded, fixed or used again.

from libc.math cimport INFINITY, ceil, fabs, floor

cdef extern from *:
    """
    #define ULP 1.2e-16
    #define TIE 1e-14
    #define LEEWAY 1e-7
    #define EXACT_WHOLES 9e15
    """
    const double ULP  # the most that one operation loses, relative to its result
    # Presolve's numbers have been through many operations. Those that differ by less than this
    # share of the magnitudes that went into them may be equal.
    const double TIE
    const double LEEWAY  # by which a plan of rounded data may break a row, as in the check
    const double EXACT_WHOLES  # below it, sums and products of whole numbers have no error


cdef inline double rounding(double size, double terms) noexcept nogil:
    """Bound the error of a sum of so many terms, whose factors are a few roundings off too."""
    return (8 + terms) * ULP * size


cdef inline bint is_whole(double value) noexcept nogil:
    return value == floor(value)


cdef inline double whole_at_most(double value, double error) noexcept nogil:
    """Round an upper bound on an integer."""
    return floor(value + error)


cdef inline double sure_floor(double value, double error) noexcept nogil:
    """Round an upper bound that is to replace its row, and so may be neither loose nor tight.

    Where the error, or a violation that the check would excuse, leaves that open, the value is
    returned as it is. So is a whole one with an error that is not small: see `is_sure`.
    """
    cdef double short = ceil(value) - value
    if not is_sure(error) or error < short <= 100 * error + LEEWAY:
        return value
    return ceil(value) if short <= error else floor(value)


cdef inline bint is_sure(double error) noexcept nogil:
    """Tell if a value within this error of a whole number can be taken for it."""
    return error <= 1e-3


cdef inline bint tie_is_real(double error, double least_change) noexcept nogil:
    """Tell if two sums that agree within `error` are equal, given the least that a term can move.

    They need not be if the error is large enough to hide a term, or the last digits of a limit.
    """
    return error <= 1e-3 * (least_change if least_change < 1 else 1.0)


cdef inline double steps_within(double gap, double gain, double error) noexcept nogil:
    """Return after how many whole steps a gain, known to within `error`, has eaten the gap."""
    if not fabs(gain) > error:
        return INFINITY
    cdef double steps = gap / (fabs(gain) - error)
    return whole_at_most(steps, 1e-6 + rounding(fabs(steps), 0))
