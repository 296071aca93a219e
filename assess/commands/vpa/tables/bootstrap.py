"""A bootstrap as tables of intervals and bias."""

from typing import Any

import numpy as np
import pandas as pd

from assess.commands.vpa.tables.refits import Gauge, failures_check
from assess.results.findings import Findings
from assess.results.result import at_most
from tuning.model import Fit
from tuning.refits.members import FitSet
from vpa.arrays import Floats

MOST_BIAS = 0.1


def bootstrap_findings(replicates: FitSet, gauge: Gauge) -> Findings:
    base, level, fits = gauge.base, gauge.settings.bootstrap.level, list(replicates.successes.values())
    stock, checks = base.model.stock, [failures_check("bootstrap replicates", replicates)]
    summary: dict[str, Any] = {
        "replicates": len(replicates.members),
        "failed": len(replicates.members) - len(fits),
        "level": level,
    }
    tables = {"bootstrap_replicates": _replicates(replicates, gauge)}
    if not fits:
        return Findings(tables, checks, {"bootstrap": summary}, ["Every bootstrap replicate failed."])
    totals = [gauge.totals(fit) for fit in fits]
    tables["bootstrap_stock"] = pd.concat(
        _intervals({"quantity": name, "year": stock.years}, estimate, [each[name] for each in totals], level)
        for name, estimate in gauge.totals(base).items()
    )
    cells = {"year": np.repeat(stock.years, len(stock.ages)), "age": np.tile(stock.ages, len(stock.years))}
    tables["bootstrap_numbers"] = _intervals(cells, base.numbers[:-1], [fit.numbers[:-1] for fit in fits], level)
    tables["bootstrap_f"] = _intervals(cells, base.f, [fit.f for fit in fits], level)
    if base.estimated:
        values = [np.array([fit.values[name] for name in base.estimated]) for fit in (base, *fits)]
        tables["bootstrap_parameters"] = _intervals({"name": base.estimated}, values[0], values[1:], level)
    last = tables["bootstrap_stock"].iloc[len(stock.years) - 1]
    bias = abs(last["median"] / last["estimate"] - 1)
    checks.append(
        at_most(f"Median bias in last year's {gauge.name}", bias, MOST_BIAS, "Quote the interval, not the estimate.")
    )
    sentence = (
        f"The {level:.0%} interval for {gauge.name} in {stock.years[-1]} is {last['lower']:,.0f} to "
        f"{last['upper']:,.0f}, "
        f"from {len(fits):,} of {len(replicates.members):,} replicates."
    )
    if len(replicates.converged) > len(fits):
        levels = [gauge.level_and_trend(fit)[0] for fit in replicates.converged.values()]
        summary["with_runaways"] = ends = np.quantile(levels, [(1 - level) / 2, (1 + level) / 2])
        sentence += f" With the runaways it is {ends[0]:,.0f} to {ends[1]:,.0f}."
    return Findings(tables, checks, {"bootstrap": summary | dict(last[["lower", "median", "upper"]])}, [sentence])


def _intervals(keys: dict, estimate: Floats, replicates: list[Floats], level: float) -> pd.DataFrame:
    """Percentile intervals. Bias is the replicates' mean relative to the estimate."""
    draws = np.reshape(replicates, (len(replicates), -1))
    lower, median, upper = np.quantile(draws, [(1 - level) / 2, 0.5, (1 + level) / 2], axis=0)
    with np.errstate(invalid="ignore", divide="ignore"):
        bias = draws.mean(axis=0) / estimate.ravel() - 1
    return pd.DataFrame(
        {**keys, "estimate": estimate.ravel(), "lower": lower, "median": median, "upper": upper, "bias": bias}
    )


def _replicates(replicates: FitSet, gauge: Gauge) -> pd.DataFrame:
    ages = gauge.base.model.stock.ages
    others = [name for name in gauge.base.estimated if not name.startswith("F_")]
    names = [*(f"last_{symbol}_{age}" for symbol in "NF" for age in ages), *others]

    def row(fit: Fit | None) -> Floats:
        return (
            np.concatenate([fit.numbers[-2], fit.f[-1], [fit.values[n] for n in others]])
            if fit
            else np.full(len(names), np.nan)
        )

    table = gauge.members(replicates).drop(columns=["level_change", "trend_change"])
    table.insert(0, "replicate", [member.label for member in replicates.members])
    return table.join(pd.DataFrame(np.array([row(member.fit) for member in replicates.members]), columns=names))
