"""The CCSBT's model 1 on simulated sets: the sparse path against dense statsmodels, and memory at a million."""

import tempfile

from benchmarks.timing import compare, seconds, whole_process
from tuning.cpue import ccsbt_records as steps
from tuning.cpue.ccsbt_series import CONSTANT, MODELS
from tuning.cpue.formula import parse_formula
from tuning.cpue.logbooks import simulate_logbooks
from tuning.cpue.standardise import standardise

YEARS = range(1986, 2020)


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        simulate_logbooks(1, 1_050_000, YEARS)[0].to_csv(f"{folder}/sets.csv", index=False)
        keys = ("preset=ccsbt", "ccsbt.level=set", "ccsbt.core_vessels=false", "ccsbt.monitoring=false")
        elapsed, memory = whole_process("cpue", f"{folder}/sets.csv", *(f"--set={key}" for key in keys))
    print(
        f"  a million sets after the filters, from the file to the result: {elapsed:.1f} s, {memory:.2f} GB (target 2)"
    )
    sets = simulate_logbooks(1, 100_000, YEARS)[0].rename(columns={"hooks": "effort"})
    records = steps.with_rates(sets.assign(lat5=steps.square(sets["lat"], 5)))
    terms = parse_formula(MODELS[1])
    sparse = seconds(lambda: standardise(records, terms, "lognormal", CONSTANT, "sparse"), 5)
    dense = seconds(lambda: standardise(records, terms, "lognormal", CONSTANT, "statsmodels"))
    compare("100,000 sets", sparse, dense, 10)
