"""Run a CPUE study."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np
import pandas as pd

from assess.commands.cpue.chain import standardised
from assess.commands.cpue.series import UNGROUPED, Standardised
from assess.commands.slice.run import catch_at_age
from assess.results.result import Check, Result, assemble, at_most
from assess.studies.cpue import Chain, CpueStudy, Simulation
from assess.studies.study import Study, locate, read_study
from tuning.cpue import diagnostics
from tuning.cpue.standardise import Standardisation
from vpa.errors import InputError

__all__ = ["cpue_study", "run_cpue", "standardised"]  # what other commands may use


def cpue_study(source: str | Path, terms: str | Sequence[str] | None) -> Study:
    """A study, or a plain table of catch and effort."""
    path = locate(source)
    if path.suffix.lower() == ".toml" or path.is_dir():
        study = read_study(path)
    else:
        study = Study(f"CPUE from {path.name}", {"records": path.name}, path.parent)
    if terms is None:
        return study
    formula = " + ".join(_split_terms(terms) if isinstance(terms, str) else terms)
    others = {key: value for key, value in study.settings.items() if key not in ("preset", "ccsbt")}
    return Study(study.name, others | {"formula": formula}, study.folder)


def _split_terms(terms: str) -> list[str]:
    """At the commas that are outside brackets."""
    depth = np.cumsum([(letter == "(") - (letter == ")") for letter in terms])
    if not terms.strip():
        raise InputError("--terms is empty. Give the terms as year,area,...")
    return "".join(
        "\n" if letter == "," and not inside else letter for letter, inside in zip(terms, depth, strict=True)
    ).split("\n")


def run_cpue(study: Study) -> Result:
    settings = study.checked(CpueStudy)
    if settings.preset == "ccsbt":
        settings = settings.model_copy(update={"ccsbt": settings.ccsbt or Chain()})
    found = standardised(study, settings, catch_at_age(study, settings.slice) if settings.slice else None)
    by_group = {name: {"index": found.indices[name], **_diagnostics(fit)} for name, fit in found.fits.items()}
    tables = {
        name: pd.concat(
            [each[name].assign(group=group) if settings.groups else each[name] for group, each in by_group.items()]
        )
        for name in next(iter(by_group.values()))
    }
    tables |= {"series": found.series.reset_index(), "filters": found.filters, **found.tables}
    tables["filled_cells"] = pd.DataFrame({"cell": pd.Series(found.filled, dtype=str)})
    if {"lat", "lon"} <= set(found.books.records):
        tables["map"] = _map(
            found, list({name for group in settings.groups.values() if isinstance(group, list) for name in group})
        )
    summary = {
        "answer": _answer(found),
        "notes": [*settings.notes, *found.notes],
        "records": len(found.books.records),
        "unit": found.unit,
    }
    summary["constant"] = {name: fit.constant for name, fit in found.fits.items()}
    seed = None
    if isinstance(settings.records, Simulation) and found.books.truth is not None:
        seed, summary["label"] = settings.records.seed, settings.label or "Simulated logbooks"
        scale = found.series.iloc[:, 0].mean() / found.books.truth.reindex(found.series.index).mean()
        tables["truth"] = (found.books.truth * scale).rename("abundance").reset_index()
        tables["simulated_logbooks"] = found.books.records.rename(columns={"effort": "hooks"})
    return assemble(study, settings, summary, tables, _checks(found), seed=seed)


def _diagnostics(fit: Standardisation) -> dict[str, pd.DataFrame]:
    return {
        **diagnostics.step_tables(fit),
        "influence": diagnostics.influence(fit.log_cpue),
        **diagnostics.residual_summaries(fit.log_cpue),
    }


def _map(found: Standardised, catch_columns: list[str]) -> pd.DataFrame:
    """Effort and catch per 1000 of effort by square, in the first and second half of the years."""
    records = found.books.records.dropna(subset=["lat", "lon"])
    catch = records["catch"] if "catch" in records else records[catch_columns].sum(axis=1)
    size = 5 if np.ptp(records["lon"]) > 20 else 1 if np.ptp(records["lon"]) > 4 else 0.2
    first, middle, last = (int(year) for year in np.quantile(records["year"].unique(), [0, 0.5, 1]))
    squares = {
        "period": np.where(records["year"] <= middle, f"{first}-{middle}", f"{middle + 1}-{last}"),
        **{name: (records[name] // size + 0.5) * size for name in ("lat", "lon")},
    }
    totals = pd.DataFrame({**squares, "effort": records["effort"], "catch": catch}).groupby(list(squares)).sum()
    return totals.assign(cpue=1000 * totals["catch"] / totals["effort"]).reset_index()


def _answer(found: Standardised) -> str:
    sentences = []
    for name, index in found.indices.items():
        first, last = index.iloc[0], index.iloc[-1]
        with np.errstate(divide="ignore", invalid="ignore"):
            change = last / first
        sentences.append(
            f"The standardised index{'' if name == UNGROUPED else f' of {name}'} in {last['year']:.0f} is "
            f"{change['index']:.3g} of that in {first['year']:.0f}"
            + (f"; nominal CPUE is {change['nominal']:.3g}." if np.isfinite(change["nominal"]) else ".")
        )
    return " ".join(sentences)


def _checks(found: Standardised) -> list[Check]:
    fit = next(iter(found.fits.values()))
    years = found.series.index
    checks = [
        at_most(
            "Empty cells filled", len(found.filled), 0, "Their means are additive predictions, not data. See the list."
        ),
        at_most(
            "Years with an index of 0 or less",
            (found.series <= 0).sum().sum(),
            0,
            "Use a smaller constant, or delta_lognormal.",
        ),
        at_most("Years without records", years[-1] - years[0] + 1 - len(years), 0, "The index has no value for them."),
    ]
    if fit.presence:
        levels = sorted(
            {
                level
                for each in found.fits.values()
                if each.presence
                for level in diagnostics.separated_levels(each.presence)
            }
        )
        checks.append(
            at_most(
                "Levels in which every record has a catch",
                len(levels),
                0,
                f"Merge {', '.join(levels[:5])} with others.",
            )
        )
    else:
        zeros = max((each.log_cpue.records["cpue"] == 0).mean() for each in found.fits.values())
        advice = 'The index depends on the constant. Try family = "delta_lognormal".'
        checks.append(at_most("Share of records with no catch", zeros, 0.2, advice))
    return checks
