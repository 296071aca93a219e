"""Thirty years under the Cape Town Procedure, against as many plain close-kin fits as it makes."""

from assess.commands.mse.inputs.experiment import schedule_of
from assess.commands.mse.schema import MseStudy
from benchmarks.timing import compare, seconds, whole_process
from tests import plain_close_kin


def main() -> None:
    decisions = len(schedule_of(MseStudy(operating_model=""), 2020).decisions)
    plain = seconds(plain_close_kin.fit, 3)  # of the 2020 data, which is the smallest fit of a projection
    for count in (2000, 20_000):
        elapsed, memory = whole_process(
            "mse", "sbt-om-2019", "--set=procedure.ctp.type=ctp", f"--set=replicates={count}"
        )
        compare(
            f"{count:,} replicates, {count * decisions:,} fits, {memory:.2f} GB",
            elapsed,
            plain * count * decisions,
            500,
        )
