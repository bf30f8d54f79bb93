"""Seeded symmetric matrices, in the form that the Cholesky factorization takes."""

import numpy as np
from scipy import sparse

from adaptive.cholesky.analysis import analyse
from adaptive.core.matrix import Matrix
from adaptive.sparse._meter import Meter


def off_diagonal(K):
    K = sparse.coo_array(K)
    K = sparse.csc_array(sparse.tril(K, -1) + sparse.triu(K, 1), dtype=float)
    K.eliminate_zeros()
    return Matrix(K.shape[0], K.indptr.astype(np.int32), K.indices.astype(np.int32), K.data)


def analysed(K, first=None, meter=None, **most):
    first = np.zeros(K.shape[0], bool) if first is None else first
    return analyse(off_diagonal(K), first, meter or Meter(), **most)


def definite(edges):
    """A symmetric matrix with these edges and a dominant diagonal."""
    K = sparse.csc_array(edges + edges.T, dtype=float)
    return sparse.csc_array(K + sparse.diags_array(1 + abs(K).sum(axis=0)))


def scattered(rng, m, n, density):
    return rng.normal(size=(m, n)) * (rng.random((m, n)) < density)


def random_graph(seed, most=60):
    rng = np.random.default_rng(seed)
    n = rng.integers(1, most)
    return definite(scattered(rng, n, n, rng.choice([0.3, 1, 2, 6]) / n))


def grid(side):
    path = sparse.eye_array(side, k=1)
    return definite(sparse.kronsum(path, path))


def tree(parents):
    """Node k + 1 hangs from `parents[k]`."""
    n = len(parents) + 1
    return definite(sparse.coo_array((np.ones(n - 1), (np.arange(1, n), parents)), shape=(n, n)))


def dense(n):
    return definite(np.random.default_rng(n).normal(size=(n, n)))
