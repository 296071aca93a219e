"""Fitted cells as tables: all that a projection needs, and the best cell's fits to the data."""

from typing import Any, NamedTuple

import jax
import numpy as np
import pandas as pd

from assess.commands.om.inputs.data import LENGTH_EDGES, SEASONS, OmInputs
from assess.commands.om.schema import AGES, FISHERIES
from assess.management.operating_model.cell_data import CellData
from assess.management.operating_model.fitting import CellFit
from assess.management.operating_model.model import History, describe
from assess.management.operating_model.msy import msy_quantities
from assess.management.operating_model.reference_set import ADULT_YEARS, PROJECTED, SPLIT
from vpa.arrays import Floats
from vpa.slicing import length_given_age, slicing_key

AGE_LABELS = [str(age) for age in range(AGES)]
ACTIVE = [FISHERIES.index(name) for name in PROJECTED]
STOCK_WEIGHT = FISHERIES.index("Indonesia")  # at the start of the year


class Described(NamedTuple):
    data: CellData
    history: History
    predicted: dict[str, Floats]
    components: dict[str, float]
    catch_at_age: Floats


def described(fit: CellFit, data: CellData) -> Described:
    return Described(data, *jax.device_get(describe(fit.x, data)))


def cell_row(d: Described) -> dict[str, Any]:
    h, b, c = d.history, d.data.biology, d.data.cpue
    residuals = (c.log_observed - d.predicted["log_cpue"])[c.used > 0]
    unfished = float(h.unfished_tro), float(h.unfished_recruits)
    fishing = h.selectivity[-1, ACTIVE], b.weight[-1, ACTIVE], SEASONS[ACTIVE], SPLIT
    young = h.numbers[-11:-1, 1:6]
    return {
        "unfished_tro": unfished[0],
        "unfished_recruits": unfished[1],
        "m4": h.m[4],
        "m30": h.m[30],
        **msy_quantities(h.m, b.phi[-1], *fishing, b.steepness, unfished, b.weight[-1, STOCK_WEIGHT]),
        "recruitment_autocorrelation": float(h.autocorrelation),
        "cpue_log_q": float(d.predicted["log_q"]),
        "cpue_first_age": int(np.flatnonzero(c.mean_ages)[0]),
        "cpue_last_age": int(np.flatnonzero(c.mean_ages)[-1]),
        "cpue_sd": residuals.std(),
        "cpue_autocorrelation": residuals[1:] @ residuals[:-1] / (residuals @ residuals),
        "cpue_last_residual": residuals[-1],
        "age_3_share": (young[:, 2] / young.sum(axis=1)).mean(),
        "largest_harvest": h.wanted.max(),
        **{f"fit_{name}": float(value) for name, value in d.components.items()},
    }


def _by_age(values: Floats, **keys: Any) -> pd.DataFrame:
    return pd.concat([pd.DataFrame(keys, range(len(values))), pd.DataFrame(values, columns=AGE_LABELS)], axis=1)


def cell_tables(cell: int, d: Described, inputs: OmInputs) -> dict[str, pd.DataFrame]:
    h, years = d.history, np.r_[inputs.years, inputs.years[-1] + 1]
    by_age = {
        "m": h.m,
        "phi": d.data.biology.phi[-1],
        **{name: h.selectivity[-1, f] for name, f in zip(PROJECTED, ACTIVE, strict=True)},
    }
    recent = min(ADULT_YEARS + max(years[-1] - 2020, 0), len(inputs.years))
    return {
        "cell_years": pd.DataFrame(
            {"cell": cell, "year": years, "tro": h.tro, "recruits": h.numbers[:, 0], "deviation": h.deviations}
        ),
        "cell_ages": _by_age(np.array(list(by_age.values())), cell=cell, quantity=list(by_age)),
        "cell_numbers": _by_age(h.numbers[-recent - 1 :], cell=cell, year=years[-recent - 1 :]),
        "cell_survival": _by_age(h.survival[-recent:], cell=cell, year=inputs.years[-recent:]),
    }


def slicing_matrix(mean: Floats, sd: Floats) -> Floats:
    """The share of each true age (rows) that slicing gives to each age."""
    edges = np.r_[-1e3, (mean[1:] + mean[:-1]) / 2, 1e3]
    return length_given_age(edges[:-1], edges[1:], mean, sd).T @ slicing_key(edges[:-1], edges[1:], edges[1:-1])


def best_cell_tables(d: Described, inputs: OmInputs) -> dict[str, pd.DataFrame]:
    h, years = d.history, inputs.years
    changed = np.r_[np.ones((1, len(FISHERIES)), bool), (np.diff(h.selectivity, axis=0) != 0).any(axis=2)]
    rows, fisheries = np.nonzero(changed)
    used = np.flatnonzero(d.data.cpue.used)
    return {
        "weights": _by_age(inputs.weight[-1], fishery=FISHERIES),
        "slicing": pd.concat(
            _by_age(slicing_matrix(inputs.mean_length[-1, s], inputs.sd_length[-1, s]), season=s + 1, age=range(AGES))
            for s in (0, 1)
        ),
        "best_numbers": _by_age(h.numbers[:-1], year=years),
        "best_catch": pd.concat(
            _by_age(d.catch_at_age[:, f], fishery=name, year=years)[inputs.catch[:, f] > 0]
            for f, name in enumerate(FISHERIES)
        ),
        "best_selectivity": _by_age(
            h.selectivity[rows, fisheries], fishery=np.array(FISHERIES)[fisheries], year=years[rows]
        ),
        "best_cpue": pd.DataFrame({"year": years, "predicted": np.exp(d.predicted["log_cpue"])}).iloc[used[0] :],
    }


def fit_tables(d: Described, inputs: OmInputs) -> dict[str, pd.DataFrame]:
    """Observed beside predicted. These repeat the inputs, and so are left out of a result that must not hold them."""
    data, years, p = d.data, inputs.years, d.predicted
    cohorts, tro = years[data.cohorts], d.history.tro[data.cohorts]
    tag_years = years[data.tag_recaptures[0]]
    series = {
        "CPUE": (years, np.where(data.cpue.used, np.exp(data.cpue.log_observed), np.nan), np.exp(p["log_cpue"])),
        "Gene-tagging matches": (
            years[data.gene_tagging[0]],
            data.gene_tagging[3],
            data.gene_tagging[2] * p["tagged_share"],
        ),
        "Parent-offspring pairs": (cohorts, data.kin.parent_pairs, data.kin.parent_moments[:, 0] / tro),
        "Half-sibling pairs": (
            cohorts,
            data.kin.sibling_pairs.sum(axis=0),
            (data.kin.sibling_comparisons * p["sibling_chances"]).sum(axis=0),
        ),
        "Tag recaptures": (tag_years, data.tag_recaptures[2], p["tag_reports"]),
    }
    fits = pd.concat(
        {
            name: pd.DataFrame(dict(zip(("year", "observed", "predicted"), each, strict=True)))
            for name, each in series.items()
        },
        names=["source"],
    )
    fits = fits.dropna().query("predicted > 0").groupby(["source", "year"], sort=False).sum().reset_index()
    rows, fisheries, sizes, observed, key = data.samples
    bins = np.where(
        fisheries[:, None] < 4, np.resize(np.r_[LENGTH_EDGES[1:-1], LENGTH_EDGES[-2] + 4], AGES), np.arange(AGES)
    )
    sample, column = np.nonzero(key.any(axis=2))
    compositions = {
        "fishery": np.array(FISHERIES)[fisheries[sample]],
        "year": years[rows[sample]],
        "bin": bins[sample, column],
        "sample_size": sizes[sample],
        "observed": observed[sample, column],
        "predicted": p["compositions"][sample, column],
    }
    table = pd.DataFrame(compositions)
    weighted = table[["observed", "predicted"]].mul(table["sample_size"], axis=0).assign(size=table["sample_size"])
    pooled = weighted.groupby([table["fishery"], table["bin"]], sort=False).sum()
    return {
        "fits": fits,
        "composition_fits": table,
        "mean_compositions": pooled.div(pooled.pop("size"), axis=0).reset_index(),
    }
