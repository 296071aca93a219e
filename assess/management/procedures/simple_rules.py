"""The simple rules against which Hiramatsu (2004) compared. Each gives a TAC for every replicate."""

import numpy as np

from assess.management.procedures.production import fit_schaefer
from assess.management.procedures.seen import Seen
from vpa.arrays import Floats


def constant_catch(seen: Seen, catch: float | None) -> Floats:
    """Without a `catch`, the TAC stays as it is."""
    return seen.tac if catch is None else np.full(len(seen.tac), catch)


def cpue_slope(seen: Seen, years: int, gain: float, gain_down: float | None) -> Floats:
    """Equation 1 of Hiramatsu (2004), and with `gain_down` his asymmetric rule."""
    recent = np.log(seen.cpue.tail(years))
    time = recent.index.to_numpy() - np.mean(recent.index.to_numpy())
    slope = (time[:, None] * recent.to_numpy()).sum(axis=0) / (time @ time)
    down = gain if gain_down is None else gain_down
    return seen.tac * (1 + np.where(slope < 0, down, gain) * slope)


def production_model(seen: Seen, gain: float, carry_over: float) -> Floats:
    """Equation 2 of Hiramatsu (2004), with `gain` as a multiplier to tune."""
    catch = np.array(seen.catch.T, order="C")
    log_cpue = np.array(np.log(seen.cpue.reindex(seen.catch.index)).T, order="C")
    msy, status = np.array([fit_schaefer(*series) for series in zip(catch, log_cpue, strict=True)]).T
    return carry_over * seen.tac + (1 - carry_over) * gain * msy * status
