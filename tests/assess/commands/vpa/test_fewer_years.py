"""Ties and priors between years survive the loss of the first years."""

import pytest

from assess.commands.vpa.inputs.fewer_years import within_years
from assess.commands.vpa.schema import VpaStudy


def from_2002(parameters):
    study = {"title": "", "stock": {"catch": "c.csv"}, "oldest": {"f_ratio": [0.5, 0.6, 0.7, 0.8]}}
    settings = VpaStudy.model_validate(study | {"parameters": parameters})
    return within_years(settings, range(2000, 2004), range(2002, 2004), [])


def step(year, sd):
    return {"estimate": True, "prior": {"sd": sd, "centre": f"f_ratio_{year - 1}"}}


def test_the_first_follower_takes_its_leaders_place():
    tied = {"same_as": "f_ratio_2000"}
    part = from_2002({"f_ratio_2000": {"estimate": True, "upper": 3}, "f_ratio_2002": tied, "f_ratio_2003": tied})
    assert part.oldest.f_ratio == [0.7, 0.8]
    assert (part.parameters["f_ratio_2002"].estimate, part.parameters["f_ratio_2002"].upper) == (True, 3)
    assert part.parameters["f_ratio_2003"].same_as == "f_ratio_2002"


def test_a_walk_keeps_its_fixed_start_with_the_variance_of_all_its_steps():
    walk = {"f_ratio_2001": step(2001, 0.3), "f_ratio_2002": step(2002, 0.4)}
    prior = from_2002(walk).parameters["f_ratio_2002"].prior
    assert (prior.centre, prior.sd) == (0.5, pytest.approx(0.5))
    assert from_2002(walk | {"f_ratio_2000": {"estimate": True}}).parameters["f_ratio_2002"].prior is None
