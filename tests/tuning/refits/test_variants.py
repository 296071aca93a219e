from dataclasses import replace

from numpy.testing import assert_allclose

from tests.simulated import surveys
from tests.tuning.refits.fitted import TRUTH, fitted
from tuning.refits import variants
from vpa.growth import GROWTH_CURVES


def test_variants_do_what_they_say():
    base = fitted().base
    assert_allclose(variants.with_more_catch(base.model, 1.2).fit().numbers[:-1], 1.2 * base.numbers[:-1], rtol=1e-4)
    growth = GROWTH_CURVES["wbft_1990"]
    assert_allclose(variants.resliced(base.model, growth, growth).stock.catch, TRUTH.stock.catch)
    assert (
        variants.resliced(base.model, growth, replace(growth, k=0.1)).stock.catch[:, 0].sum()
        > TRUTH.stock.catch[:, 0].sum()
    )
    pooled = variants.with_plus_age(fitted(surveys(TRUTH)[:4]).base.model, 5).fit()
    assert_allclose(pooled.numbers[:-1, :4], TRUTH.numbers[:-1, :4], rtol=1e-5)  # F and M are flat from age 4
