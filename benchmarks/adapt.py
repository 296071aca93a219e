"""A warm fit of the western bluefin ADAPT, against the same model in plain numpy, scipy and lmfit."""

from benchmarks.timing import compare, seconds
from tests import plain_adapt
from tests.simulated import study_model


def main() -> None:
    model = study_model("wbft-1990")
    print(f"  sums of squares: {model.fit().objective:.6f}, and {plain_adapt.fit().chisqr:.6f} for the plain version")
    compare("one fit", seconds(model.fit, 50), seconds(plain_adapt.fit, 5), 30)
