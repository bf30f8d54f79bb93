cimport cython
from libc.stdint cimport int32_t, uint64_t
from libc.string cimport memcpy

from adaptive.lu._factor cimport Factor
from adaptive.sparse._memory cimport Arena
from adaptive.sparse._types cimport IndexSet, Lines, Packed, Vector, index_t, larger

cdef enum:
    # The ways in which a non-support column may move from its target.
    RISE = 1
    FALL = 2

cdef enum:
    # A loop confirms its end on fresh factors. If that has failed so often, it is chasing noise.
    FALSE_ENDS = 12
    BLOCK = 64

cpdef enum Outcome:
    RUNNING  # the iterations asked for are done
    OPTIMAL
    INFEASIBLE  # `inverse_row` combines the rows into a Farkas ray
    UNBOUNDED  # `entering` can move for ever, the support following along `column`
    STUCK  # no pivot can be trusted, or the tolerance is below the rounding errors
    DIVERGED  # the potentials have outgrown the loop's limit; it can go on


@cython.final
cdef class State:
    # max c'x, Ax = 0, lower <= x <= upper, with a support B and what follows from it.
    # The last m of the n columns are the slacks.
    cdef Arena arena
    cdef readonly index_t m, n
    cdef Lines columns
    cdef Lines rows  # each row lists the columns that can enter, then up to `limit` the others
    cdef bint is_partitioned  # the rows are in that order; if not, `load` must follow
    cdef index_t* by_length  # the columns, shortest first
    cdef IndexSet priced  # all that can enter, mostly in that order, and some that no longer can;
    # empty until it is needed
    cdef Factor factor

    # By column. The loops shift costs and bounds a little; the caller restores them.
    cdef double* cost
    cdef double* lower
    cdef double* upper
    cdef double* target  # χ; on the support see `value`
    cdef double* gain  # δ; not kept up for fixed columns
    cdef unsigned char* moves  # RISE | FALL; 0 for support and fixed columns
    cdef index_t* position  # in the support, or -1

    # By position.
    cdef index_t* support
    cdef double* value  # χ_B
    cdef double* value_lower
    cdef double* value_upper
    cdef double* weight  # the squared norm of the row of A_B⁻¹, as updated
    cdef int32_t* merit  # ranks violation² / weight; 0 within the tolerance
    cdef int32_t* block_merit  # by BLOCK positions: at least the largest of their merits

    cdef double* potentials  # u, by row, as of the last recomputation

    # The pivot in hand.
    cdef readonly index_t entering
    cdef Vector inverse_row  # row r of A_B⁻¹
    cdef Packed row  # row r of Γ, on the columns that can enter
    cdef Vector column  # the entering column of Γ
    cdef Vector scratch  # by row or position; clear between uses
    cdef Vector wide_scratch  # by column; clear between uses

    cdef public double primal_tolerance, dual_tolerance, pivot_tolerance
    cdef public bint refines  # χ and δ whenever they are computed, for an ill-conditioned support
    cdef readonly Py_ssize_t iterations, factorizations, repairs
    cdef double pivot_work  # the part of `work` that went to the rows and columns of Γ
    cdef uint64_t seed

    # Factorize, replacing dependent columns by slacks. Returns how many were replaced.
    cdef index_t factorize(self) except -1 nogil
    cdef double worst_violation(self) noexcept nogil
    cdef int compute_gains(self) except -1 nogil
    cdef int compute_values(self) except -1 nogil
    # Put `entering` at `position` with the given value; the column there leaves to `bound`.
    # Needs `column` and `inverse_row` solved for the update.
    cdef int exchange(self, index_t position, double value, double bound) except -1 nogil


# Keep the rows' order in step with `moves`: for all columns, or for one that has changed.
cdef void partition_rows(State s) noexcept nogil
cdef void hide_in_rows(State s, index_t j) noexcept nogil
cdef void show_in_rows(State s, index_t j) noexcept nogil


cdef inline Factor new_factor(index_t m):
    return Factor(m, min(100 + m // 10, 2000))


cdef inline void set_target(State s, index_t j, double target) noexcept nogil:
    s.target[j] = target
    s.moves[j] = RISE * (target < s.upper[j]) | FALL * (target > s.lower[j])


cdef inline double violation(State s, index_t r) noexcept nogil:
    """Return by how much χ breaks its bounds at position r; 0 within the tolerance."""
    cdef double excess = larger(s.value_lower[r] - s.value[r], s.value[r] - s.value_upper[r])
    return excess if excess > s.primal_tolerance else 0.0


cdef inline void note_violation(State s, index_t r) noexcept nogil:
    """Floats that are not negative compare as their bits do, and integer maxima vectorise."""
    cdef double excess = larger(s.value_lower[r] - s.value[r], s.value[r] - s.value_upper[r])
    cdef float steepness = <float>(excess * excess / s.weight[r])
    cdef int32_t* block = s.block_merit + <size_t>r // BLOCK
    cdef int32_t merit = 0
    memcpy(&merit, &steepness, 4)
    merit = (merit | 1) & -<int32_t>(excess > s.primal_tolerance)
    s.merit[r] = merit
    block[0] = merit if merit > block[0] else block[0]


cdef inline double usable_gain(State s, index_t j) noexcept nogil:
    """Return |δ_j| if column j may move the way that δ_j points, else 0."""
    cdef double gain = s.gain[j]
    return larger(gain, -gain) * ((s.moves[j] >> (gain < 0)) & 1)


cdef inline bint factor_is_spent(State s) noexcept nogil:
    """Tell if the updates have cost the solves as much as starting afresh would."""
    return s.factor.updates == s.factor.max_updates or (
        s.factor.update_effort > s.factor.factor_effort + 40.0 * s.m + 4.0 * s.columns.used
    )


cdef inline double random_share(State s) noexcept nogil:
    """Return the next of a fixed sequence of numbers in [0, 1) (Knuth's MMIX generator)."""
    s.seed = s.seed * 6364136223846793005ULL + 1442695040888963407ULL
    return (s.seed >> 11) / 9007199254740992.0
