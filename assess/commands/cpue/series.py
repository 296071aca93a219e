"""The standardised series that a study's CPUE settings describe."""

from dataclasses import dataclass, field

import pandas as pd

from assess.commands.cpue.inputs.logbooks import Logbooks, group_catch, read_logbooks, strata_of
from assess.commands.slice.run import CatchAtAge
from assess.studies.cpue import AgeGroup, Cpue
from assess.studies.study import Study
from tuning.cpue.ccsbt_records import Tally
from tuning.cpue.formula import parse_formula
from tuning.cpue.standardise import Standardisation, nominal_cpue, standardise

FORMULA_1990 = "year + area + quarter"  # per 100 hooks, and scaled to mean 1 (Ishizuka 1991)
UNGROUPED = "index"


@dataclass(frozen=True, eq=False)
class Standardised:
    books: Logbooks
    fits: dict[str, Standardisation]  # by group
    indices: dict[str, pd.DataFrame]
    filters: pd.DataFrame
    filled: list[str]
    unit: str
    tables: dict[str, pd.DataFrame] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)

    @property
    def series(self) -> pd.DataFrame:
        """One column a group, by year."""
        return pd.DataFrame({name: index.set_index("year")["index"] for name, index in self.indices.items()})


def by_formula(study: Study, settings: Cpue, sliced: CatchAtAge | None) -> Standardised:
    terms, tally = parse_formula(settings.formula or FORMULA_1990), Tally()
    groups = settings.groups or {UNGROUPED: ["catch"]}
    numbers = [v.column for term in terms for v in term if v.function != "factor"]
    labels = [v.column for term in terms for v in term if v.function == "factor"]
    for name, group in groups.items():
        numbers += group if isinstance(group, list) else ["catch"]
        if isinstance(group, AgeGroup):
            keys = list(strata_of(name, group, sliced).index.names)
            numbers, labels = numbers + ["season"] * ("season" in keys), labels + keys
    books = read_logbooks(study, settings, numbers, labels, tally)
    per_effort = settings.per_effort or (100 if settings.preset else 1000 if books.counts_hooks else 1)
    fits, indices = {}, {}
    for name, group in groups.items():
        cpue = per_effort * group_catch(books.records, name, group, sliced) / books.records["effort"]
        records = books.records.assign(cpue=cpue)
        constant = settings.constant_share * cpue.mean() if settings.constant is None else settings.constant
        fits[name] = standardise(records, terms, settings.family, constant, settings.solver)
        index = fits[name].index(settings.empty_cells).assign(nominal=nominal_cpue(records).to_numpy())
        if settings.preset:
            index[["index", "lower", "upper"]] /= index["index"].mean()
            index["nominal"] /= index["nominal"].mean()
        indices[name] = index
    filled = [cell for fit in fits.values() for part in fit.parts for cell in part.design.empty_cells()]
    unit = "mean = 1" if settings.preset else f"per {per_effort:g} {'hooks' if books.counts_hooks else 'effort'}"
    return Standardised(books, fits, indices, tally.table(), list(dict.fromkeys(filled)), unit)
