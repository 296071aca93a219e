"""The true stock, and its fish as length samples would age them."""

from typing import NamedTuple

import numpy as np

from vpa.arrays import Floats
from vpa.growth import GROWTH_CURVES, Growth
from vpa.slicing import length_given_age, pooled_ages, slicing_key

YEARS = np.arange(1952, 1989)
KIRKWOOD = GROWTH_CURVES["sbt_kirkwood_1983"]
LENGTH_EDGES = np.concatenate([[-1e3], np.arange(20.0, 232, 2), [1e3]])  # cm; the end classes are open


class Truth(NamedTuple):
    """By `YEARS`, and age from 0. The catch is spread through the year, as a VPA assumes."""

    numbers: Floats
    catch: Floats
    survivors: Floats

    def rates(self, plus_age: int) -> tuple[Floats, Floats]:
        """F and M at ages from 1 to a plus group."""
        numbers = pooled_ages(self.numbers[:, 1:], 0, plus_age - 1)
        catch = pooled_ages(self.catch[:, 1:], 0, plus_age - 1)
        survivors = pooled_ages(self.survivors[:, 1:], 0, plus_age - 1)
        z = np.log(numbers / survivors)
        f = z * catch / (numbers - survivors)
        return f, z - f


def truth_from_numbers(numbers: Floats, m: Floats) -> Truth:
    """The catches that Baranov's equation needs to give these numbers, which run one year past `YEARS`."""
    before = numbers[:-1]
    after = numbers[1:]
    # The two oldest groups merge into the plus group. They share its F, so they divide it by their M alone.
    merging = before[:, -2:] * np.exp(-m[-2:])
    oldest_survivors = after[:, -1:] * merging / merging.sum(axis=1, keepdims=True)
    survivors = np.hstack([after[:, 1:-1], oldest_survivors])
    z = np.log(before / survivors)
    catch = np.maximum(1 - m / z, 0) * (before - survivors)
    return Truth(before, catch, survivors)


def sliced(by_true_age: Floats, growth: Growth, length_cv: float, measured: int, rng: np.random.Generator) -> Floats:
    """Each year's fish, which grow by `growth`, measured in a sample at mid-year and sliced by Kirkwood's curve."""
    ages = np.arange(by_true_age.shape[1], dtype=np.float64)
    lower, upper = LENGTH_EDGES[:-1], LENGTH_EDGES[1:]
    mean_length = growth.length(ages + 0.5)
    by_length = by_true_age @ length_given_age(lower, upper, mean_length, length_cv * mean_length).T
    totals = by_length.sum(axis=1, keepdims=True)
    raised_sample = rng.multinomial(measured, by_length / totals) * totals / measured
    return raised_sample @ slicing_key(lower, upper, KIRKWOOD.length(ages[1:]))
