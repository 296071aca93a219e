"""Observed beside predicted. These repeat the inputs, and so are left out of a result that must not hold them."""

import numpy as np
import pandas as pd

from assess.management.operating_model.data import OmInputs
from assess.management.operating_model.dimensions import AGES, FISHERIES, LENGTH_EDGES, LENGTH_FISHERIES, SAMPLED
from assess.management.operating_model.estimates import Described
from assess.management.operating_model.surveys import SurveyData
from vpa.arrays import Floats, Integers


def fit_tables(found: Described, inputs: OmInputs) -> dict[str, pd.DataFrame]:
    compositions = _composition_fits(found, inputs.years)
    return {
        "fits": _series_fits(found, inputs.years),
        "composition_fits": compositions,
        "mean_compositions": _mean_compositions(compositions),
    }


def aerial_tables(found: Described, inputs: OmInputs) -> dict[str, pd.DataFrame]:
    """The survey is published, and projections carry it on, so every result that has it holds it."""
    survey = inputs.aerial
    if not len(survey.years):
        return {}
    table = _series(survey.years, survey.index, np.exp(found.predicted["log_aerial"]))
    return {"aerial": table.assign(log_sd=np.sqrt(np.diag(survey.covariance)))}


def _series_fits(found: Described, years: Integers) -> pd.DataFrame:
    data, predicted = found.data, found.predicted
    kin, tagging, recaptures = data.kin, data.gene_tagging, data.tag_recaptures
    cohorts = years[data.cohorts]
    cpue = np.where(data.cpue.used, np.exp(data.cpue.log_observed), np.nan)
    parent_pairs = kin.parent_moments[:, 0] / found.history.tro[data.cohorts]
    sibling_pairs = (kin.sibling_comparisons * predicted["sibling_chances"]).sum(axis=0)
    series = {
        "CPUE": _series(years, cpue, np.exp(predicted["log_cpue"])),
        "Aerial survey": _survey_series(years[0], data.aerial, predicted["log_aerial"]),
        "Trolling index": _survey_series(years[0], data.trolling, predicted["log_trolling"]),
        "Gene-tagging matches": _series(
            years[tagging.row], tagging.matches, tagging.scanned * predicted["tagged_share"]
        ),
        "Parent-offspring pairs": _series(cohorts, kin.parent_pairs, parent_pairs),
        "Half-sibling pairs": _series(cohorts, kin.sibling_pairs.sum(axis=0), sibling_pairs),
        "Tag recaptures": _series(years[recaptures.row], recaptures.reported, predicted["tag_reports"]),
    }
    fits = pd.concat(series, names=["source"]).dropna().query("predicted > 0")
    return fits.groupby(["source", "year"], sort=False).sum().reset_index()


def _series(years: Integers, observed: Floats, predicted: Floats) -> pd.DataFrame:
    return pd.DataFrame({"year": years, "observed": observed, "predicted": predicted})


def _survey_series(first_year: int, survey: SurveyData, log_predicted: Floats) -> pd.DataFrame:
    return _series(first_year + survey.row, np.exp(survey.log_observed), np.exp(log_predicted))


def _composition_fits(found: Described, years: Integers) -> pd.DataFrame:
    samples = found.data.samples
    upper_lengths = np.resize(np.r_[LENGTH_EDGES[1:-1], LENGTH_EDGES[-2] + 4], AGES)
    by_length = (samples.fishery < LENGTH_FISHERIES) | (samples.fishery == len(FISHERIES))
    bins = np.where(by_length[:, None], upper_lengths, np.arange(AGES))
    sample, column = np.nonzero(samples.key.any(axis=2))
    return pd.DataFrame(
        {
            "fishery": np.array(SAMPLED)[samples.fishery[sample]],
            "year": years[samples.row[sample]],
            "bin": bins[sample, column],
            "sample_size": samples.size[sample],
            "observed": samples.observed[sample, column],
            "predicted": found.predicted["compositions"][sample, column],
        }
    )


def _mean_compositions(table: pd.DataFrame) -> pd.DataFrame:
    """Over years, weighted by sample size."""
    weighted = table[["observed", "predicted"]].mul(table["sample_size"], axis=0).assign(size=table["sample_size"])
    pooled = weighted.groupby([table["fishery"], table["bin"]], sort=False).sum()
    return pooled[["observed", "predicted"]].div(pooled["size"], axis=0).reset_index()
