"""The settings that the reconditioned trials give a model, against the table of attachment 6 of CCSBT (2005)."""

from types import SimpleNamespace

import numpy as np
import pytest

from assess.commands.mse.inputs import reconditioning
from assess.commands.mse.inputs.reconditioning import changes_for, matched_changes
from assess.commands.om.schema import OmStudy
from assess.studies.by_age import by_year
from assess.studies.keys import as_toml
from assess.studies.study import Study

TAGS = {"tag_releases": "releases.csv", "tag_recaptures": "recaptures.csv"}
TWO_CELLS = {
    "steepness": [0.385, 0.55],
    "m0": [0.4],
    "m10": [0.1],
    "omega": [1.0],
    "cpue_ages": [[4, 18]],
    "sample_size": ["sqrt"],
}


def model(**keys):
    settings = as_toml(OmStudy.model_validate({"preset": "2005", "files": TAGS, **keys}), str)
    return SimpleNamespace(provenance={"settings": settings}, summary={"first_projection_year": 2004}, files={"a": b""})


def changed(om, changes):
    return Study("", om.provenance["settings"]).changed(changes).checked(OmStudy)


def levels(settings):
    return {name: axis.values for name, axis in settings.grid.items()}


def differences(one, other):
    return {key for key, value in one if value != getattr(other, key)}


def trial_and_reference(trial, om):
    return changed(om, changes_for(trial, om)), changed(om, matched_changes(trial, om))


def test_the_indonesian_trial_estimates_ages_to_18_at_high_m10():
    trial, reference = trial_and_reference("indonesian_selectivity", model())
    assert levels(trial) == TWO_CELLS | {"m10": [0.14]}
    assert (trial.selectivity["Indonesia"].ages, reference.selectivity["Indonesia"].ages) == ([6, 18], [6, 30])
    assert differences(trial, reference) == {"selectivity"}


def test_carrying_capacity_shifts_in_1977():
    trial, reference = trial_and_reference("carrying_capacity", model())
    assert (levels(trial), trial.capacity_shift_year) == (TWO_CELLS, 1977)
    assert differences(trial, reference) == {"capacity_shift_year"}


def test_the_surface_limit_is_80_percent_on_the_whole_grid():
    trial, reference = trial_and_reference("surface_harvest_limit", model())
    assert (trial.surface_harvest_limit, reference) == (0.8, changed(model(), {}))
    assert differences(trial, reference) == {"surface_harvest_limit"}


@pytest.mark.parametrize("own", [{}, {"1960-1995": 2.0}])
def test_underreported_catch_is_5_and_then_15_percent_more(own):
    trial, reference = trial_and_reference("underreported_catch", model(catch_multiplier=own))
    years = np.arange(1952, 2004)
    ratio = by_year(trial.catch_multiplier, years, "") / by_year(reference.catch_multiplier, years, "")
    assert ratio == pytest.approx(np.select([years >= 1991, years >= 1969], [1.15, 1.05], 1))
    assert levels(trial) == TWO_CELLS
    assert differences(trial, reference) == {"catch_multiplier"}


def test_no_tags_has_the_square_root_grid_and_a_third_m10():
    trial, reference = trial_and_reference("no_tags", model())
    assert levels(reference) == levels(changed(model(), {})) | {"sample_size": ["sqrt"]}
    assert levels(trial) == levels(reference) | {"m10": [0.07, 0.1, 0.14]}
    assert trial.grid["m10"].weighting == "posterior"
    assert (trial.files.tag_releases, trial.files.tag_recaptures) == (False, False)
    assert reference.files.tag_releases == "releases.csv"
    assert changes_for("no_tags", model(files={})) == matched_changes("no_tags", model(files={})) == {}


def test_the_middle_of_an_axis_does_not_depend_on_its_order():
    om = model(preset="2023", grid={"m0": [0.5, 0.4, 0.45], "steepness": [0.8, 0.55, 0.63]})
    trial, _ = trial_and_reference("carrying_capacity", om)
    assert levels(trial) == {"steepness": [0.55, 0.63], "m0": [0.45], "m10": [0.085], "psi": [1.75]}


def test_trials_on_the_same_cells_share_one_conditioning_of_their_reference(monkeypatch):
    asked = []
    monkeypatch.setattr(reconditioning, "_conditioned", lambda *arguments: asked.append(arguments) or len(asked))
    trials = ["carrying_capacity", "underreported_catch", "surface_harvest_limit", "catchability_up"]
    om = model()
    models, compared_with = reconditioning.models_for_trials(None, None, om, trials, 1)
    assert list(compared_with.values()) == [f"{trials[0]}_reference", f"{trials[1]}_reference", *["reference"] * 2]
    assert list(models.values()) == [1, 2, 1, 3, 4, om]
