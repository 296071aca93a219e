"""The checks of a CPUE result."""

from assess.results.checks import Check, at_most
from tuning.cpue.diagnostics import separated_levels
from tuning.cpue.series import Standardised
from tuning.cpue.standardise import Regression

MOST_ZEROS = 0.2  # share of records


def checks_of(found: Standardised) -> list[Check]:
    years = found.series.index
    missing_years = years[-1] - years[0] + 1 - len(years)
    not_positive = (found.series <= 0).sum().sum()
    presences = [fit.presence for fit in found.fits.values() if fit.presence]
    return [
        at_most(
            "Empty cells filled", len(found.filled), 0, "Their means are additive predictions, not data. See the list."
        ),
        at_most("Years with an index of 0 or less", not_positive, 0, "Use a smaller constant, or delta_lognormal."),
        at_most("Years without records", missing_years, 0, "The index has no value for them."),
        _separation(presences) if presences else _zeros(found),
    ]


def _separation(presences: list[Regression]) -> Check:
    levels = sorted({level for presence in presences for level in separated_levels(presence)})
    advice = f"Merge {', '.join(levels[:5])} with others."
    return at_most("Levels in which every record has a catch", len(levels), 0, advice)


def _zeros(found: Standardised) -> Check:
    share = max((fit.log_cpue.records["cpue"] == 0).mean() for fit in found.fits.values())
    advice = 'The index depends on the constant. Try family = "delta_lognormal".'
    return at_most("Share of records with no catch", share, MOST_ZEROS, advice)
