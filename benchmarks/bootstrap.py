"""Bootstraps of the western bluefin fit, against the plain version on some of the same replicates."""

import tracemalloc

from benchmarks.timing import compare, seconds
from tests import plain_adapt
from tests.simulated import study_model
from tuning.refits.bootstrap import bootstrap
from tuning.refits.members import Refitter

PLAIN_REPLICATES = 8


def main() -> None:
    refitter = Refitter(study_model("wbft-1990").fit())
    sample = [member.fit.model for member in bootstrap(refitter, PLAIN_REPLICATES, 1).members if member.fit]
    start = refitter.base.f[-1, 1:8]
    plain = seconds(lambda: [plain_adapt.fit({i.name: i.observed for i in model.indices}, start) for model in sample])
    compare("500 replicates", seconds(lambda: bootstrap(refitter, 500, 1), 3), plain * 500 / len(sample), 200)
    for count in (500, 5000):
        elapsed = seconds(lambda count=count: bootstrap(refitter, count, 1))
        tracemalloc.start()
        bootstrap(refitter, count, 1)
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        print(f"  {count:,} replicates: {1e3 * elapsed / count:.2f} ms and {peak / count / 1e3:.1f} kB each")
