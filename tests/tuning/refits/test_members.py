from tests.simulated import study_model
from tests.tuning.refits.fitted import fitted
from tuning.refits.bootstrap import bootstrap
from tuning.refits.members import Refitter
from vpa.errors import InputError


def test_one_failed_member_loses_no_other():
    refitter = fitted()

    def change(label):
        if label == 2:
            raise InputError("a reason")
        return refitter.base.model

    fits = refitter.each("", [1, 2, 3], change)
    assert [member.failure for member in fits.members] == ["", "a reason", ""]
    assert list(fits.successes) == [1, 3]


def test_runaway_replicates_are_failures_with_their_reason():
    fits = bootstrap(Refitter(study_model("wbft-1990").fit()), 60, 1)
    runaway = [member for member in fits.members if member.fit.converged and member.fit.f.max() > 3]
    assert runaway
    assert all("runaway F" in member.failure for member in runaway)
    assert max(fit.f.max() for fit in fits.successes.values()) <= 3
