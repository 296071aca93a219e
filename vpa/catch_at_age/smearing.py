"""How far each method of ageing smears a strong year class into its neighbours."""

import numpy as np
import pandas as pd

from vpa.arrays import Floats, Integers
from vpa.catch_at_age.length_at_age import Lengths
from vpa.slicing import length_given_age, mixture_key, slicing_key

STRONG_CLASS = 3.0  # times its neighbours
DECLINE = 0.25  # Z of the simulated population
NEIGHBOURS = 4  # ages shown on either side


def smearing(ages: Integers, lengths: Lengths, first_age: int, last_age: int) -> pd.DataFrame:
    """A simulated year class three times the usual size, as each method would see it at four ages."""
    edges = np.linspace(0, (lengths.mean + 5 * lengths.sd).max(), 301)
    lower, upper = edges[:-1], edges[1:]
    spread = length_given_age(lower, upper, lengths.mean, lengths.sd)
    sliced = slicing_key(lower, upper, lengths.cuts)

    def seen(numbers: Floats) -> Floats:
        """The true numbers at age, and those that each method finds in a perfect sample."""
        counts = spread @ numbers
        mixture = mixture_key(counts, lower, upper, lengths.mean, lengths.sd)
        return np.array([numbers, counts @ sliced, counts @ mixture])

    usual = np.exp(-DECLINE * ages)
    usually_seen = seen(usual)
    strong_ages = np.linspace(first_age + 2, last_age - 1, 4).round().clip(first_age, last_age).astype(int)
    frames = []
    for strong in np.unique(strong_ages):
        with np.errstate(invalid="ignore", divide="ignore"):
            true, slicing, probabilistic = seen(usual * np.where(ages == strong, STRONG_CLASS, 1)) / usually_seen
        frame = pd.DataFrame(
            {"strong_age": strong, "age": ages, "true": true, "slicing": slicing, "probabilistic": probabilistic}
        )
        frames.append(frame[np.abs(ages - strong) <= NEIGHBOURS])
    return pd.concat(frames)
