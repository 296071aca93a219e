import numpy as np
import pytest
from numpy.testing import assert_allclose

from assess.management.operating_model.normal_draws import inverse_root, normal_steps
from assess.management.operating_model.saved_draws import principal_components

SIZE = 300


@pytest.fixture(scope="module")
def hessians():
    """An ill-conditioned Hessian, and one like it."""
    rng = np.random.default_rng(1)
    factor = np.linalg.qr(rng.normal(size=(SIZE, SIZE)))[0] * np.logspace(0, 2.5, SIZE)
    return factor @ factor.T, factor * rng.uniform(0.6, 1.6, SIZE) @ factor.T


def test_draws_have_the_inverse_hessian_as_covariance(hessians):
    steps, at_minimum = normal_steps(lambda rows: rows @ hessians[0], np.eye(SIZE))
    assert at_minimum
    assert_allclose(steps.T @ steps, np.linalg.inv(hessians[0]), atol=1e-4)


@pytest.mark.parametrize("count", [1, 5, 20])
def test_a_few_draws_need_few_products_and_lie_as_far_out_as_their_normals(hessians, count):
    hessian, similar = hessians
    products = []

    def times_hessian(rows):
        products.extend(rows)
        return rows @ hessian

    normals = np.random.default_rng(count).normal(size=(count, SIZE))
    steps, _ = normal_steps(times_hessian, normals, inverse_root(lambda rows: rows @ similar, SIZE)[0])
    assert len(products) < SIZE / 2
    assert_allclose(steps @ hessian @ steps.T, normals @ normals.T, atol=0.1)


def test_a_saddle_is_told_from_a_minimum():
    assert not normal_steps(lambda rows: rows * [1, -1], np.ones((1, 2))).at_minimum


def test_components_keep_every_error_however_small_and_drop_the_rest():
    rng = np.random.default_rng(2)
    errors = np.c_[rng.normal(size=(200, 3)) @ rng.normal(size=(3, 50)), rng.normal(0, 0.001, 200), np.zeros(200)]
    scores, loadings, sd = principal_components(errors)
    assert scores.shape == (200, 4)
    assert_allclose(scores @ loadings.T * sd, errors, atol=1e-10)
