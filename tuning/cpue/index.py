"""The yearly index of each family, with its 95% interval."""

import numpy as np
import pandas as pd
from scipy.special import expit, logit, ndtri, stdtrit

from tuning.cpue.averages import mean_presence, mean_product, mean_rate
from tuning.cpue.design import Levels
from tuning.cpue.formula import YEAR
from tuning.cpue.limits import greatest_unseen_chance, refuse_unbounded, softened
from tuning.cpue.options import EmptyCells
from tuning.cpue.regression import Regression


def least_squares_index(rate: Regression, levels: Levels, rule: EmptyCells, constant: float) -> pd.DataFrame:
    means = rate.yearly_means(rule, levels)
    if rate.glm.at_limit.any():
        soft = softened(rate).yearly_means(rule, levels)
        refuse_unbounded(means["ls_mean"].to_numpy(), soft["ls_mean"].to_numpy(), means.index)
        means["se"] = soft["se"]
    return _with_interval(means, rate, constant)


def arithmetic_index(rate: Regression, levels: Levels, rule: EmptyCells) -> pd.DataFrame:
    found = mean_rate(rate, levels, rule)
    refuse_unbounded(_log(found["mean"]).to_numpy(), _log(found["softened"]).to_numpy(), found.index)
    means = pd.DataFrame({"ls_mean": _log(found["mean"]), "se": found["se"]})
    return _with_interval(means, rate, 0.0).assign(geometric_mean=found["geometric_mean"] * np.exp(_log_bias(rate)))


def delta_index(presence: Regression, rate: Regression, levels: Levels, rule: EmptyCells) -> pd.DataFrame:
    found = mean_product(presence, rate, levels, rule)
    found["positive"] *= np.exp(_log_bias(rate))
    means = pd.DataFrame({"ls_mean": _log(found["mean"]), "se": found["se"]})
    return _with_interval(means, rate, 0.0).join(found[["presence", "positive", "presence_of_mean_logit"]])


def presence_index(presence: Regression, levels: Levels, rule: EmptyCells) -> pd.DataFrame:
    """The interval is symmetric in the logit, so stays between 0 and 1. `ls_mean` and `se` are of the logarithm."""
    found = mean_presence(presence, levels, rule)
    chance = found["mean"]
    reach = ndtri(0.975) * found["se"]
    index = pd.DataFrame(
        {
            "ls_mean": _log(chance),
            "se": found["se"] * (1 - chance),
            "index": chance,
            "lower": expit(logit(chance) - reach),
            "upper": expit(logit(chance) + reach),
            "presence_of_mean_logit": found["presence_of_mean_logit"],
        }
    )
    years = pd.Series(presence.response).groupby(presence.records[YEAR.column].to_numpy())
    always = years.min() == 1
    index.loc[always, "lower"] = 1 - greatest_unseen_chance(years.size())
    index.loc[always, ["ls_mean", "index", "upper"]] = [0.0, 1.0, 1.0]
    index.loc[always, "se"] = np.nan
    return index


def with_years_without_catch(index: pd.DataFrame, records: pd.DataFrame, catch_if_any: float) -> pd.DataFrame:
    """Such a year's index is 0. Its upper limit is that of its presence, times the usual index of a catch."""
    years = records["cpue"].groupby(records[YEAR.column])
    nothing = years.max() == 0
    index = index.copy()
    index.loc[nothing, ["ls_mean", "se"]] = np.nan
    index.loc[nothing, ["index", "lower"]] = 0.0
    index.loc[nothing, "upper"] = greatest_unseen_chance(years.size()) * catch_if_any
    return index


def _log(means: pd.Series) -> pd.Series:
    return np.log(means.where(means > 0))


def _log_bias(rate: Regression) -> float:
    """What takes the mean of a logarithm to the logarithm of the mean."""
    return rate.glm.dispersion / 2 if rate.distribution.name == "normal" else 0.0


def _with_interval(means: pd.DataFrame, rate: Regression, constant: float) -> pd.DataFrame:
    reach = stdtrit(rate.glm.records - rate.glm.rank, 0.975) * means["se"]
    index = means.copy()
    for name, shift in (("index", 0), ("lower", -reach), ("upper", reach)):
        index[name] = np.exp(means["ls_mean"] + shift + _log_bias(rate)) - constant
    return index
