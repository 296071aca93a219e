import numpy as np
import pytest

from vpa.projection.reference_points import equilibrium_recruits
from vpa.recruitment import FORMS, StockRecruit, fit_stock_recruit


@pytest.mark.parametrize("form", FORMS)
def test_relations_are_recovered_and_their_equilibrium_replaces_itself(form):
    true = StockRecruit(form, *((50.0, 0.5) if form == "linear" else (4.0, 80.0)), 1.7 if form == "shepherd" else 1.0)
    spawners = np.linspace(10, 300, 12)
    fit = fit_stock_recruit(form, spawners, true(spawners))
    assert [fit.a, fit.b, fit.c] == pytest.approx([true.a, true.b, true.c], rel=1e-5)
    recruits = equilibrium_recruits(true, 0.9)
    assert recruits > 0
    assert true([0.9 * recruits])[0] == pytest.approx(recruits)
