"""Henderson's mixed-model equations, kept sparse.

A record has one level of each grouping, so the block of the grouping with most levels is diagonal. It is
eliminated first, and only the rest is ever dense.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import linalg, sparse

from vpa.arrays import Floats, Integers

CELLS_AT_A_TIME = 4_000_000
SMALLEST_SD = 1e-5  # stands in for 0, where the penalty would be infinite


@dataclass(frozen=True, eq=False)
class Intercepts:
    """Each record's level of each grouping, numbered from 0. The grouping with most levels comes first."""

    codes: list[Integers]
    sizes: Integers  # the number of levels in each

    @cached_property
    def starts(self) -> Integers:
        return np.cumsum(self.sizes) - self.sizes

    @cached_property
    def columns(self) -> Integers:
        """Each record's column in each grouping."""
        return np.column_stack(self.codes) + self.starts

    @cached_property
    def matrix(self) -> sparse.csr_array:
        columns = self.columns.ravel().astype(np.int32)
        row_starts = np.arange(0, len(columns) + 1, len(self.codes), dtype=np.int32)
        return sparse.csr_array(
            (np.ones(len(columns)), columns, row_starts), shape=(len(self.columns), self.sizes.sum())
        )

    def penalties(self, sds: Floats) -> Floats:
        """The precision of each level's intercept."""
        return np.repeat(sds**-2.0, self.sizes)

    def totals(self, by_level: Floats) -> Floats:
        """The sum over the levels of each grouping."""
        return np.add.reduceat(by_level[: self.sizes.sum()], self.starts)

    def split(self, by_level: Floats) -> list[Floats]:
        return np.split(by_level, self.starts[1:])


def away_from_zero(sds: Floats) -> Floats:
    """A search may give an sd either sign, which makes 0 an ordinary turning point and not a bound."""
    return np.copysign(np.maximum(np.abs(sds), SMALLEST_SD), sds)


def weighted_products(left: sparse.csr_array, weights: Floats, right: sparse.csr_array) -> sparse.csr_array:
    """left' W right."""
    values = right.data * np.repeat(weights, np.diff(right.indptr))
    return sparse.csr_array(left.T @ sparse.csr_array((values, right.indices, right.indptr), shape=right.shape))


class Equations:
    """The factors of `products` plus the intercepts' penalties. The intercepts' columns come before any others."""

    def __init__(self, products: sparse.csr_array, intercepts: Intercepts, sds: Floats) -> None:
        self.intercepts = intercepts
        self.first = int(intercepts.sizes[0])
        penalties = np.zeros(products.shape[0])
        penalties[: intercepts.sizes.sum()] = intercepts.penalties(sds)
        self.pivots = products.diagonal()[: self.first] + penalties[: self.first]
        border = products[: self.first, self.first :]
        self.multipliers = sparse.csr_array(sparse.diags_array(1 / self.pivots) @ border)
        rest = (products[self.first :, self.first :] - border.T @ self.multipliers).toarray()
        rest[np.diag_indices_from(rest)] += penalties[self.first :]
        self.root = linalg.cholesky(rest) if rest.size else rest

    @property
    def log_determinant(self) -> float:
        return float(np.log(self.pivots).sum() + 2 * np.log(np.diag(self.root)).sum())

    def solve(self, right: Floats) -> Floats:
        """For one right-hand side, or for one in each column."""
        head = right[: self.first]
        tail = right[self.first :] - self.multipliers.T @ head
        if tail.size:
            tail = linalg.cho_solve((self.root, False), tail)
        return np.concatenate([(head.T / self.pivots).T - self.multipliers @ tail, tail])

    @cached_property
    def inverse_of_rest(self) -> Floats:
        """The block of the inverse for all but the first grouping."""
        if not self.root.size:
            return self.root
        upper, _ = linalg.lapack.dpotri(self.root)
        return upper + np.triu(upper, 1).T

    @cached_property
    def variances(self) -> Floats:
        """The diagonal of the inverse."""
        head = 1 / self.pivots
        for levels, border in self._inverse_border():
            head[levels] -= self.multipliers[levels].multiply(border).sum(axis=1)
        return np.concatenate([head, np.diag(self.inverse_of_rest)])

    def record_variances(self) -> Floats:
        """The variance of the sum of each record's intercepts."""
        first = self.intercepts.columns[:, 0]
        others = self.intercepts.columns[:, 1:].T - self.first
        total = self.variances[first]
        for columns in others:
            for partners in others:
                total += self.inverse_of_rest[columns, partners]
        for levels, border in self._inverse_border():
            inside = (first >= levels.start) & (first < levels.stop)
            for columns in others:
                total[inside] += 2 * border[first[inside] - levels.start, columns[inside]]
        return total

    def _inverse_border(self) -> Iterator[tuple[slice, Floats]]:
        """The block of the inverse between the first grouping and the rest, some levels at a time."""
        if not self.root.size:
            return
        step = max(CELLS_AT_A_TIME // len(self.root), 1)
        for start in range(0, self.first, step):
            levels = slice(start, min(start + step, self.first))
            yield levels, -(self.multipliers[levels] @ self.inverse_of_rest)


def joint_products(intercepts: Intercepts, matrix: sparse.csr_array, weights: Floats) -> sparse.csr_array:
    """[Z X]' W [Z X], without making a copy of the whole of [Z X]."""
    random = weighted_products(intercepts.matrix, weights, intercepts.matrix)
    between = weighted_products(matrix, weights, intercepts.matrix)
    fixed = weighted_products(matrix, weights, matrix)
    return sparse.block_array([[random, between.T], [between, fixed]], format="csr")
