from adaptive.sparse._types cimport Lines, index_t


# Return the values as a NumPy array of its own.
cdef object copy_of(const double* source, index_t size)
# Fill the first lines of `columns`, which has room for them, from compressed columns.
cdef void fill_columns(Lines* columns, const index_t[::1] start, const index_t[::1] index,
                       const double[::1] value) noexcept
