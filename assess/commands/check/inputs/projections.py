"""The projections and the observations of a check, brought to the same indicators and the same scale."""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from assess.commands.check.schema import CheckStudy
from assess.commands.ctp.inputs import Monitoring
from assess.io.projections import indicator_key, read_observed, read_projections
from assess.management.closed_loop.real_series import JUVENILE_AGE
from assess.management.evidence.ranges import LEVELS, intervals
from assess.management.operating_model.close_kin import parent_output
from assess.results.result import Result
from assess.studies.study import Study
from vpa.errors import InputError

POINT = ["indicator", "year"]
KIN = ("parent_offspring", "half_siblings")
ABSOLUTE = ("gene_tagging", "relative_tro", *KIN)
FEWEST_REPLICATES = 40  # with fewer, a 95% interval is just their range
FEWEST_COMMON_YEARS = 3
SAME_SCALE = 0.05
RECENT_YEARS = 10


@dataclass(frozen=True, eq=False)
class Projections:
    bands: pd.DataFrame  # by indicator and year
    trials: dict[str, pd.DataFrame]  # replicates; empty if only quantiles are known
    history: pd.Series  # by indicator and year, on the projections' scale
    pair_chances: pd.DataFrame = field(default_factory=pd.DataFrame)  # of kin, in one comparison


def observations(study: Study, settings: CheckStudy, real: Monitoring | None) -> pd.DataFrame:
    """value, comparisons and the user's own name, by indicator and year."""
    frames = [_from_monitoring(real)] if real else []
    frames += [read_observed(study.open(settings.observed))] if settings.observed else []
    if not frames:
        raise InputError("There are no observations. Give --observed FILE, or a [monitoring] section.")
    table = pd.concat(frames).rename(columns={"indicator": "name"})
    table = table.assign(indicator=table["name"].map(indicator_key)).set_index(POINT).sort_index()
    for indicator, year in table.index[table.index.duplicated()][:1]:
        raise InputError(f"{indicator} is observed twice in {year}. Keep one value.")
    return table


def _from_monitoring(real: Monitoring) -> pd.DataFrame:
    """Half-siblings count under the younger cohort; parents under their capture, with the cohorts sampled by then."""
    parents = real.parents.table
    gap = (parents["capture_year"] - parents["cohort"]).to_numpy()
    parents = parents[(gap >= JUVENILE_AGE) & (parent_output(gap, real.parents.age_shares, real.phi) > 0)]
    kin = {
        "parent_offspring": parents.groupby("capture_year"),
        "half_siblings": real.siblings.query("cohort1 < cohort2").groupby("cohort2"),
    }
    series = {
        name: rows[["pairs", "comparisons"]].sum().rename(columns={"pairs": "value"}) for name, rows in kin.items()
    }
    series |= {
        "cpue": real.cpue.to_frame("value"),
        "gene_tagging": real.gene_tagging.set_index("year")["estimate"].dropna().to_frame("value"),
    }
    return pd.concat(series, names=POINT).reset_index()


def from_table(study: Study, name: str) -> Projections:
    """Years in which the projections do not vary are history."""
    file = study.open(name)
    table = read_projections(file)
    table["indicator"] = table["indicator"].map(indicator_key)
    first = "reference" if (table["trial"] == "reference").any() else table["trial"].iloc[0]
    key = "quantile" if "quantile" in table else "replicate"
    if table.duplicated(["trial", key, *POINT]).any():
        raise InputError(f"{file.label} has one indicator under two spellings. Keep one.")
    trials = {
        "reference" if trial == first else trial: rows.pivot(index=key, columns=POINT, values="value").sort_index(
            axis=1
        )
        for trial, rows in table.groupby("trial", sort=False)
    }
    if key == "quantile":
        bands, trials = trials["reference"].reindex(list(LEVELS.values())).set_axis(list(LEVELS)).T, {}
        for indicator, year in bands.index[~(bands["lower"] <= bands["upper"])][:1]:
            raise InputError(
                f"{file.label}: {indicator} in {year} needs a 2.5% quantile, and a 97.5% one that is no smaller."
            )
    else:
        for trial, replicates in trials.items():
            for indicator, year in trials["reference"].columns[
                replicates.reindex(columns=trials["reference"].columns).isna().any()
            ][:1]:
                raise InputError(
                    f"{file.label}: some replicates of {trial} lack {indicator} in {year}. Each must be a whole "
                    f"trajectory."
                )
        _refuse_too_few(len(trials["reference"]))
        bands = intervals(trials["reference"])
    varies = bands["lower"] < bands["upper"]
    return Projections(
        bands[varies], {k: v[bands.index[varies]] for k, v in trials.items()}, bands.loc[~varies, "lower"]
    )


def _refuse_too_few(count: int) -> None:
    if count < FEWEST_REPLICATES:
        raise InputError(f"The projections have {count} replicates; a 95% interval needs at least {FEWEST_REPLICATES}.")


def from_mse(result: Result, procedure: str | None) -> Projections:
    table = result.tables["replicates"]
    known = list(table["procedure"].unique())
    if procedure not in (None, *known):
        raise InputError(f"The projections have no procedure {procedure}; they have {', '.join(known)}.")
    trials = {}
    for trial, rows in table[table["procedure"] == (procedure or known[0])].groupby("trial", sort=False):
        wide = rows.pivot(index="replicate", columns="year", values=["cpue", *ABSOLUTE]).rename_axis(columns=POINT)
        wide = wide.dropna(axis=1, how="all").sort_index(axis=1)
        trials[trial] = wide.fillna(wide.max())  # a year without matches says only that the fish are many
    _refuse_too_few(len(trials["reference"]))
    is_kin = trials["reference"].columns.get_level_values("indicator").isin(KIN)
    history = pd.concat({"cpue": result.tables["real_cpue"].set_index("year")["cpue"]}, names=POINT)
    others = {trial: wide.loc[:, ~is_kin] for trial, wide in trials.items()}
    return Projections(intervals(others["reference"]), others, history, trials["reference"].loc[:, is_kin])


def with_pair_counts(projections: Projections, observed: pd.DataFrame, seed: int) -> Projections:
    """Draw the reference's counts of pairs for the comparisons that were actually made."""
    points = observed.index.intersection(projections.pair_chances.columns) if not projections.pair_chances.empty else []
    if not len(points):
        return projections
    comparisons = observed.loc[points, "comparisons"]
    for indicator, year in comparisons.index[~(comparisons > 0)][:1]:
        raise InputError(
            f"The count of {indicator} in {year} needs its number of comparisons, in a column `comparisons`."
        )
    expected = projections.pair_chances[points] * comparisons
    counts = pd.DataFrame(np.random.default_rng([seed, 5]).poisson(expected), expected.index, expected.columns)
    reference = projections.trials["reference"].join(counts).sort_index(axis=1)
    return Projections(intervals(reference), projections.trials | {"reference": reference}, projections.history)


def calibrations(observed: pd.Series, history: pd.Series, settings: CheckStudy) -> pd.DataFrame:
    """For each series with a common history: the ratio of means that brings it to the projections' scale."""
    asked = None if settings.calibrate == "auto" else [indicator_key(name) for name in settings.calibrate]
    both = pd.concat({"theirs": history, "ours": observed}, axis=1).dropna().rename_axis(POINT).reset_index()
    if settings.calibration_years:
        both = both[both["year"].between(*settings.calibration_years)]
    rows = []
    for indicator, common in both.sort_values("year").groupby("indicator"):
        if len(common) >= FEWEST_COMMON_YEARS or indicator in (asked or []):
            factor, recent = (part["theirs"].sum() / part["ours"].sum() for part in (common, common.tail(RECENT_YEARS)))
            applied = (
                indicator not in ABSOLUTE and abs(factor - 1) > SAME_SCALE if asked is None else indicator in asked
            )
            rows.append((indicator, common["year"].min(), common["year"].max(), factor, recent, applied))
    table = pd.DataFrame(
        rows, columns=["indicator", "first_year", "last_year", "factor", "factor_of_last_10_years", "applied"]
    )
    for indicator in sorted(set(asked or []) - set(table["indicator"]))[:1]:
        raise InputError(
            f"{indicator} cannot be calibrated: it shares no historical year with the projections. Give `history`."
        )
    return table.astype({"applied": bool})
