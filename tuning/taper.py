"""Less weight for earlier years, as ADAPT, XSA and Laurec-Shepherd all give it."""

import numpy as np

from vpa.arrays import Floats


def taper(years: int, reach: float | None, power: float = 3.0) -> Floats:
    """Weights that fall to 0 at `reach` years before the last; the tricube is equation 9 of Miyabe (1991)."""
    if reach is None:
        return np.ones(years)
    back = np.arange(years - 1.0, -1, -1) / reach
    return np.where(back < 1, (1 - np.minimum(back, 1) ** power) ** power, 0.0)  # 0^0 is 1: a power of 0 is no taper
