"""CPUE models on simulated sets: time and memory at a million, and the sparse path against dense statsmodels."""

import tempfile
from functools import partial
from typing import get_args

import numpy as np
import pandas as pd

from benchmarks.timing import compare, seconds, whole_process
from tuning.cpue import ccsbt_records as steps
from tuning.cpue.ccsbt_series import CONSTANT, MODELS
from tuning.cpue.fleets import TWEEDIE_POWER, simulate_fleet
from tuning.cpue.formula import parse_formula
from tuning.cpue.logbooks import simulate_logbooks
from tuning.cpue.options import Family, Solver
from tuning.cpue.standardise import standardise

YEARS = range(1986, 2020)
VESSELS = 80
FAMILIES = get_args(Family)
FIXED = "year + area + vessel"
RANDOM = "year + area + (1|vessel)"
TARGET_GB = 1.5


def main() -> None:
    a_million_sets()  # first, since a child process inherits its parent's peak memory, which dense fits would raise
    against_statsmodels()


def against_statsmodels() -> None:
    import statsmodels.api  # noqa: F401  (so that its import is not timed)

    sets = simulate_logbooks(1, 100_000, YEARS)[0].rename(columns={"hooks": "effort"})
    records = steps.with_rates(sets.assign(lat5=steps.square(sets["lat"], 5)))
    fit = partial(standardise, records, parse_formula(MODELS[1]), "lognormal", CONSTANT)
    compare(
        "the CCSBT's model 1, 100,000 sets",
        seconds(partial(fit, "sparse"), 5),
        seconds(partial(fit, "statsmodels")),
        10,
    )
    for family in FAMILIES:
        work = partial(_index, _fleet(family, 30_000), FIXED, family)
        sparse = seconds(partial(work, "sparse"), 3)
        compare(f"{family}, 30,000 sets", sparse, seconds(partial(work, "statsmodels")), 5)
    records = _fleet("lognormal", 30_000)
    sparse = seconds(partial(_index, records, RANDOM, "lognormal", "sparse"), 3)
    compare("lognormal with (1|vessel), 30,000 sets", sparse, seconds(partial(_mixed_by_statsmodels, records)), 5)


def a_million_sets() -> None:
    print(f"  a million sets, from the file to the result (target {TARGET_GB} GB):")
    keys = ("preset=ccsbt", "ccsbt.level=set", "ccsbt.core_vessels=false", "ccsbt.monitoring=false")
    _from_file("the CCSBT's chain", simulate_logbooks(1, 1_050_000, YEARS)[0], *keys)
    models = [(family, FIXED) for family in FAMILIES] + [("lognormal", RANDOM), ("negative_binomial", RANDOM)]
    for family, formula in models:
        sets = _fleet(family, 1_000_000).drop(columns="cpue")
        _from_file(f"{family}, {formula}", sets, f"family={family}", f"formula={formula}")


def _fleet(family: Family, sets: int) -> pd.DataFrame:
    return simulate_fleet(1, family, sets, len(YEARS), VESSELS).records


def _index(records: pd.DataFrame, formula: str, family: Family, solver: Solver) -> pd.DataFrame:
    """The Tweedie's power is given, since statsmodels' GLM does not estimate it by likelihood."""
    power = TWEEDIE_POWER if family == "tweedie" else None
    return standardise(records, parse_formula(formula), family, 0.0, solver, shape=power).index("refuse")


def _mixed_by_statsmodels(records: pd.DataFrame) -> None:
    from statsmodels.regression.mixed_linear_model import MixedLM

    table = records.assign(log_cpue=np.log(records["cpue"]))
    MixedLM.from_formula("log_cpue ~ C(year) + C(area)", table, groups="vessel").fit()


def _from_file(what: str, sets: pd.DataFrame, *keys: str) -> None:
    with tempfile.TemporaryDirectory() as folder:
        sets.to_csv(f"{folder}/sets.csv", index=False, float_format="%.6g")
        elapsed, memory = whole_process("cpue", f"{folder}/sets.csv", *(f"--set={key}" for key in keys))
    verdict = "met" if memory < TARGET_GB else "MISSED"
    print(f"    {what}: {elapsed:.1f} s, {memory:.2f} GB ({verdict})")
