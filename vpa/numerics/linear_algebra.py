"""Small dense linear algebra for kernels, which would otherwise have to load LAPACK."""

import math

import numpy as np

from vpa.arrays import Floats
from vpa.compiled import kernel_part


@kernel_part
def solve_positive(matrix: Floats, right: Floats) -> Floats:
    """Solve by Cholesky's method, reading the lower triangle. NaN if the matrix is not positive definite."""
    size = len(right)
    lower = np.zeros((size, size))
    solution = right.copy()
    for i in range(size):
        for j in range(i + 1):
            total = matrix[i, j]
            for k in range(j):
                total -= lower[i, k] * lower[j, k]
            if i > j:
                lower[i, j] = total / lower[j, j]
            else:
                lower[i, i] = math.sqrt(total) if total > 0 else np.nan
    for i in range(size):
        for k in range(i):
            solution[i] -= lower[i, k] * solution[k]
        solution[i] /= lower[i, i]
    for i in range(size - 1, -1, -1):
        for k in range(i + 1, size):
            solution[i] -= lower[k, i] * solution[k]
        solution[i] /= lower[i, i]
    return solution
