"""Normal draws whose covariance is the inverse of a Hessian, with few products by that Hessian."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from vpa.arrays import Floats

RIDGE = 0.001  # a prior of sd 30, for directions that change nothing, such as the level of a selectivity
DEPTH = 7  # products for each draw
FEWEST_PRODUCTS = 40

Product = Callable[[Floats], Floats]  # the Hessian times each row


class Steps(NamedTuple):
    steps: Floats  # from the mode, by draw and parameter
    at_minimum: bool


def inverse_root(times_hessian: Product, size: int) -> tuple[Floats, bool]:
    """H^(-1/2), and whether H is that of a minimum."""
    return _inverse_root(times_hessian(np.eye(size)) + RIDGE * np.eye(size))


def _inverse_root(matrix: Floats) -> tuple[Floats, bool]:
    """The symmetric root, unlike the eigenvectors, is unique, so a seed gives the same draws on any machine."""
    values, vectors = np.linalg.eigh((matrix + matrix.T) / 2)
    return vectors / np.sqrt(np.abs(values)) @ vectors.T, bool(values[0] > 0)


def normal_steps(times_hessian: Product, normals: Floats, similar_root: Floats | None = None) -> Steps:
    """Turn each row of standard `normals` into a draw.

    With the inverse root of a similar Hessian, a few draws need far fewer products than the whole Hessian does. In the
    coordinates that it makes nearly round, the root is taken within the block Krylov space of the normals.
    """
    count, size = normals.shape
    depth = max(DEPTH, FEWEST_PRODUCTS // count)
    if similar_root is None or count * depth >= size:
        root, at_minimum = inverse_root(times_hessian, size)
        return Steps(normals @ root, at_minimum)
    space = np.zeros((0, size))
    products = []
    block = normals
    for _ in range(depth):
        for _ in range(2):  # once leaves rounding errors that grow
            block = np.linalg.qr((block - block @ space.T @ space).T)[0].T
        space = np.vstack([space, block])
        steps = block @ similar_root
        block = (times_hessian(steps) + RIDGE * steps) @ similar_root
        products.append(block)
    root, at_minimum = _inverse_root(np.vstack(products) @ space.T)
    return Steps(normals @ space.T @ root @ space @ similar_root, at_minimum)
