"""Settings under which an XSA that does not settle will do so."""

from dataclasses import replace

from tuning.model import RUNAWAY_F, Model
from tuning.true_ages import true_ages
from tuning.xsa.method import PASSES_TO_SETTLE, Xsa

LEAST_PEAK_F = 0.05  # a run whose every F is below this has only drifted more slowly
WEAK_SHRINKAGE = 2.0


def settings_that_settle(model: Model, xsa: Xsa) -> dict[str, float]:
    """Single changes that were tried on this stock, and that settle with a credible F.

    The usual cause is shrinkage of the oldest age's F to that of young, lightly fished ages, which lowers every F
    with each pass. So each change narrows that shrinkage, weakens it, or ties the oldest q to a younger one.
    """
    xsa = replace(xsa, most_passes=max(xsa.most_passes, PASSES_TO_SETTLE))
    ages = model.stock.ages[: true_ages(model.stock)].tolist()
    youngest_plateau = ages[0] if xsa.power_age is None else xsa.power_age + 1
    plateaus = [age for age in ages[-2:-5:-1] if youngest_plateau <= age < xsa.plateau_age]
    trials: dict[str, list[tuple[float, Xsa]]] = {
        "shrink_ages": [(count, replace(xsa, shrink_ages=count)) for count in (2, 1) if count < xsa.shrink_ages],
        "shrink_se": [(WEAK_SHRINKAGE, replace(xsa, shrink_se=WEAK_SHRINKAGE))],
        "plateau_age": [(age, replace(xsa, plateau_age=age)) for age in plateaus],
    }
    found = {}
    for key, tried in trials.items():
        for value, changed in tried:
            fit = changed.fit(replace(model, method=changed))
            if fit.converged and LEAST_PEAK_F < fit.f.max() <= RUNAWAY_F:
                found[key] = value
                break
    return found
