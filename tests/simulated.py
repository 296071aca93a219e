"""Simulated stocks, run forward from the textbook equations, whose true N and F are known."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from assess.commands.vpa.inputs.model import build_model
from assess.commands.vpa.inputs.source import vpa_study
from assess.commands.vpa.schema import VpaStudy
from tuning.adapt.method import Adapt
from tuning.index import Index
from tuning.model import Model
from vpa.cohort.rules import Rules, Terminal
from vpa.stock import Stock


class Truth(NamedTuple):
    stock: Stock
    numbers: np.ndarray
    f: np.ndarray


def simulate(seed=1, years=20, ages=7, plus_group=True, pope=False, f=None, m=None, recruits=None):
    """By default F is flat over the last four ages, so that every oldest-age rule holds."""
    rng = np.random.default_rng(seed)
    if f is None:
        selectivity = np.minimum(np.arange(1, ages + 1) / max(ages - 3, 1), 1)
        f = np.outer(np.linspace(0.2, 0.55, years) * rng.lognormal(0, 0.15, years), selectivity)
    if m is None:
        m = np.linspace(0.35, 0.15, ages) * rng.uniform(0.9, 1.1, (years, 1))
    numbers = np.zeros((years + 1, ages))
    numbers[0] = 1e5 * np.exp(-0.4 * np.arange(ages))
    weight = np.tile(0.002 * np.arange(1.0, ages + 1) ** 1.5, (years, 1))
    maturity = np.tile(np.clip((np.arange(ages) - 1) / 3, 0, 1), (years, 1))
    for y in range(years):
        left = numbers[y] * np.exp(-f[y] - m[y])
        spawners = (numbers[y] * weight[y] * maturity[y]).sum()
        numbers[y + 1] = [recruits(spawners) if recruits else 1e5 * rng.lognormal(0, 0.4), *left[:-1]]
        numbers[y + 1, -1] += left[-1] * plus_group
    caught = np.exp(-m / 2) * (1 - np.exp(-f)) if pope else f / (f + m) * (1 - np.exp(-f - m))
    early = np.zeros((years, ages))
    tables = numbers[:-1] * caught, m, weight, weight, maturity, early, early
    return Truth(Stock(np.arange(2000, 2000 + years), np.arange(1, ages + 1), *tables, plus_group), numbers, f)


def true_terminal_f(truth):
    return {int(age): Terminal("f", f) for age, f in zip(truth.stock.ages, truth.f[-1], strict=True)}


def surveys(truth, sd=0.0, seed=1, **options):
    """A start-of-year index of each age below the oldest."""
    rng = np.random.default_rng(seed)
    noisy = 1e-3 * truth.numbers[:-1] * rng.lognormal(0, sd, truth.f.shape)
    return tuple(
        Index(f"age_{age}", noisy[:, a], (int(age),) * 2, **options) for a, age in enumerate(truth.stock.ages[:-1])
    )


def tuned_model(truth, indices, **options):
    terminal = {int(age): Terminal("f", 0.3) for age in truth.stock.ages[:-1]}
    return Model(truth.stock, tuple(indices), Adapt(Rules(terminal), **options))


def study_model(source, settings=None):
    study = vpa_study(source, None, settings)
    return build_model(study, study.checked(VpaStudy))


def length_samples():
    """The bundled `simulated-lengths`: quarterly samples in 4 cm bins, and their true ages."""
    rng, ages, edges = np.random.default_rng(1), np.arange(1, 25), np.arange(28, 233, 4)
    samples, true_ages = {}, []
    for year in range(1981, 1989):
        caught = np.exp(-0.3 * ages) / (1 + np.exp(4 - ages)) * np.where(year - ages == 1978, 3, 1)
        for quarter in range(1, 5):
            age = rng.choice(ages, 1000, p=caught / caught.sum())
            mean = 207.6 * (1 - np.exp(-0.127 * (age + (quarter - 0.5) / 4 + 0.394)))
            if (year, quarter) != (1984, 3):
                samples[year, quarter] = np.histogram(rng.normal(mean, 0.045 * mean), edges)[0]
                true_ages.append(age)
    table = pd.DataFrame(samples, edges[:-1]).T.rename_axis(["year", "quarter"])
    return table, np.concatenate(true_ages)
