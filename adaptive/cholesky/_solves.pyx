"""The triangular solves. Most panels are small, so plain loops on four columns beat BLAS."""

from adaptive.cholesky._panels cimport pivot
from adaptive.sparse._types cimport Pair


cdef void solve(const Panel* panels, index_t count, double* x, double* work) noexcept nogil:
    cdef index_t p
    for p in range(count):
        if panels[p].width < 4:
            narrow_forwards(panels + p, x)
        else:
            wide_forwards(panels + p, x, work)
    for p in range(count - 1, -1, -1):
        if panels[p].width < 4:
            narrow_backwards(panels + p, x)
        else:
            wide_backwards(panels + p, x, work)


cdef inline void narrow_forwards(const Panel* panel, double* x) noexcept nogil:
    cdef index_t i, j
    cdef const double* column = panel.value
    cdef double own
    for j in range(panel.width):
        own = x[panel.first + j]
        x[panel.first + j] = own / column[j]
        for i in range(j + 1, panel.height):
            x[panel.rows[i]] -= own * column[i]
        column += panel.height


cdef inline void narrow_backwards(const Panel* panel, double* x) noexcept nogil:
    cdef index_t i, j
    cdef const double* column
    cdef double total
    for j in range(panel.width - 1, -1, -1):
        column, total = panel.value + j * panel.height, 0.0
        for i in range(panel.height - 1, j, -1):
            total += column[i] * x[panel.rows[i]]
        x[panel.first + j] -= total


cdef void wide_forwards(const Panel* panel, double* x, double* work) noexcept nogil:
    cdef index_t i, j, height = panel.height, whole = panel.width // 4 * 4
    for i in range(height):
        work[i] = x[panel.rows[i]]
    for j in range(whole // 4):
        four_forwards(panel.value + 4 * j * (height + 1), height, height - 4 * j, work + 4 * j)
    for j in range(whole, panel.width):
        subtract(work + j + 1, work[j], panel.value + j * (height + 1) + 1, height - j - 1)
    for j in range(panel.width):
        work[j] /= pivot(panel, j)
    for i in range(height):
        x[panel.rows[i]] = work[i]


cdef inline void subtract(double* x, double times, const double* a, index_t count) noexcept nogil:
    cdef index_t i
    for i in range(count):
        x[i] -= times * a[i]


cdef inline void four_forwards(const double* a, Py_ssize_t stride, index_t count,
                               double* x) noexcept nogil:
    """`a` points at the first column's diagonal entry, and `x` at its row."""
    cdef const double* b = a + stride
    cdef const double* c = b + stride
    cdef const double* d = c + stride
    cdef double xa = x[0], xb = x[1] - a[1] * xa, xc = x[2] - a[2] * xa - b[2] * xb
    cdef double xd = x[3] - a[3] * xa - b[3] * xb - c[3] * xc
    cdef index_t i
    x[1], x[2], x[3] = xb, xc, xd
    for i in range(4, count):
        x[i] -= (a[i] * xa + b[i] * xb) + (c[i] * xc + d[i] * xd)


cdef void wide_backwards(const Panel* panel, double* x, double* work) noexcept nogil:
    cdef index_t i, j, height = panel.height, whole = panel.width // 4 * 4
    cdef const double* column
    cdef double total
    for i in range(height):
        work[i] = x[panel.rows[i]]
    for j in range(panel.width - 1, whole - 1, -1):
        column, total = panel.value + j * height, 0.0
        for i in range(height - 1, j, -1):
            total += column[i] * work[i]
        work[j] -= total
    for j in range(whole // 4 - 1, -1, -1):
        four_backwards(panel.value + 4 * j * (height + 1), height, height - 4 * j, work + 4 * j)
    for j in range(panel.width):
        x[panel.first + j] = work[j]


cdef inline void four_backwards(const double* a, Py_ssize_t stride, index_t count,
                                double* x) noexcept nogil:
    """The rows go upwards, as the panels do, and in pairs, which the compiler can handle as one."""
    cdef const double* b = a + stride
    cdef const double* c = b + stride
    cdef const double* d = c + stride
    cdef Pair sa = Pair(0.0, 0.0), sb = sa, sc = sa, sd = sa
    cdef Py_ssize_t i = count - 2
    while i >= 4:
        sa, sb = plus(sa, a + i, x + i), plus(sb, b + i, x + i)
        sc, sd = plus(sc, c + i, x + i), plus(sd, d + i, x + i)
        i -= 2
    if i == 3:
        sa.first, sb.first = sa.first + a[4] * x[4], sb.first + b[4] * x[4]
        sc.first, sd.first = sc.first + c[4] * x[4], sd.first + d[4] * x[4]
    x[3] -= sd.first + sd.second
    x[2] -= sc.first + sc.second + c[3] * x[3]
    x[1] -= sb.first + sb.second + b[3] * x[3] + b[2] * x[2]
    x[0] -= sa.first + sa.second + a[3] * x[3] + a[2] * x[2] + a[1] * x[1]


cdef inline Pair plus(Pair total, const double* a, const double* x) noexcept nogil:
    return Pair(total.first + a[0] * x[0], total.second + a[1] * x[1])
