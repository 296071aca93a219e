"""Checks on a comparison."""

from collections.abc import Mapping

from assess.results.checks import Check, at_most
from assess.results.result import Result


def convergence_check(results: Mapping[str, Result]) -> Check:
    unconverged = [name for name, result in results.items() if result.summary.get("converged") is False]
    advice = f"The numbers of {', '.join(unconverged)} are not estimates."
    return at_most("Results that did not converge", len(unconverged), 0, advice)
