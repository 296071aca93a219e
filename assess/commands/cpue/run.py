"""Run a CPUE study: by a formula, or by the CCSBT's chain."""

import pandas as pd

from assess.commands.cpue.answer import chain_notes, summary_of, unit_of
from assess.commands.cpue.checks import checks_of
from assess.commands.cpue.inputs.ccsbt import read_historical, read_rtmp, read_sets
from assess.commands.cpue.inputs.groups import columns_needed, group_catch
from assess.commands.cpue.inputs.logbooks import read_logbooks
from assess.commands.cpue.inputs.models import Model, label_of, models_of
from assess.commands.cpue.inputs.source import cpue_study
from assess.commands.cpue.schema import CpueStudy
from assess.commands.cpue.tables import tables_of
from assess.commands.slice.run import CatchAtAge, catch_at_age, sample_checks
from assess.results.assemble import assemble
from assess.results.result import Result
from assess.studies.cpue import Chain, Cpue
from assess.studies.logbooks import Simulation
from assess.studies.study import Study
from tuning.cpue import ccsbt_chain
from tuning.cpue.ccsbt_records import Tally, in_season_and_area
from tuning.cpue.ccsbt_series import logbook_correction, overcatch_factor
from tuning.cpue.notes import notes_on
from tuning.cpue.series import UNGROUPED, Compared, Standardised
from tuning.cpue.standardise import Standardisation, nominal_cpue, standardise
from vpa.errors import InputError

__all__ = ["cpue_study", "run_cpue", "standardised"]  # what other commands may use


def run_cpue(study: Study) -> Result:
    settings = study.checked(CpueStudy)
    if settings.preset == "ccsbt":  # so that the saved settings spell out the chain's defaults
        settings = settings.model_copy(update={"ccsbt": settings.ccsbt or Chain()})
    sliced = catch_at_age(study, settings.slice) if settings.slice else None
    found = standardised(study, settings, sliced)
    tables = tables_of(settings, found)
    seed = settings.records.seed if isinstance(settings.records, Simulation) else None
    checks = checks_of(found, tables)
    if sliced:
        checks += sample_checks(sliced)
    return assemble(study, settings, summary_of(settings, found, tables), tables, checks, seed=seed)


def standardised(study: Study, settings: Cpue, sliced: CatchAtAge | None) -> Standardised:
    """The series that the settings describe. Groups of ages take their shares from `sliced`."""
    if settings.preset == "ccsbt":
        return _by_chain(study, settings)
    return _by_formula(study, settings, sliced)


def _by_formula(study: Study, settings: Cpue, sliced: CatchAtAge | None) -> Standardised:
    models = models_of(settings)
    terms = list(dict.fromkeys(term for model in models for term in model.terms))
    groups = settings.groups or {UNGROUPED: ["catch"]}
    tally = Tally()
    numbers, labels = columns_needed(terms, groups, sliced)
    books = read_logbooks(study, settings, numbers, labels, tally)
    per_effort = _per_effort(settings, books.counts_hooks)
    fits, indices = {}, {}
    comparisons = []
    notes = list(books.notes)
    for name, group in groups.items():
        cpue = per_effort * group_catch(books.records, name, group, sliced) / books.records["effort"]
        fits[name], indices[name] = _fitted(models[0], books.records.assign(cpue=cpue), settings, per_effort)
        prefix = f"{name}: " if settings.groups else ""
        notes += [prefix + note for note in notes_on(fits[name])]
        if settings.compare:
            comparisons += _compared(name, fits[name], indices[name], settings)
    filled = list(dict.fromkeys(cell for fit in fits.values() for cell in fit.empty_cells()))
    unit = unit_of(settings, per_effort, books.effort_name)
    return Standardised(
        books.records,
        books.truth,
        fits,
        indices,
        tally.table(),
        filled,
        unit,
        notes=notes,
        compared=comparisons,
        effort_name=books.effort_name,
    )


def _fitted(
    model: Model, records: pd.DataFrame, settings: Cpue, per_effort: float
) -> tuple[Standardisation, pd.DataFrame]:
    """The fit and its index."""
    constant = settings.constant_share * records["cpue"].mean() if settings.constant is None else settings.constant
    fit = standardise(records, model.terms, model.family, constant, settings.solver, per_effort, model.power)
    index = fit.index(settings.empty_cells)
    nominal = nominal_cpue(records) if fit.rate else (records["cpue"] > 0).groupby(records["year"]).mean()
    index.insert(list(index).index("upper") + 1, "nominal", nominal.to_numpy())
    if settings.preset:
        index[["index", "lower", "upper"]] /= index["index"].mean()
        index["nominal"] /= index["nominal"].mean()
    return fit, index


def _compared(group: str, fit: Standardisation, index: pd.DataFrame, settings: Cpue) -> list[Compared]:
    """The study's own fit, then the others on the same records. One that cannot be fitted is listed with the reason."""
    own, *others = models = models_of(settings)
    found = [Compared(label_of(own, models), own.family, own.formula, group, fit, index)]
    for model in others:
        label = label_of(model, models)
        try:
            other_fit, other_index = _fitted(model, fit.records, settings, fit.per_effort)
        except InputError as error:
            found.append(Compared(label, model.family, model.formula, group, None, None, str(error)))
        else:
            found.append(Compared(label, model.family, model.formula, group, other_fit, other_index))
    return found


def _per_effort(settings: Cpue, counts_hooks: bool) -> float:
    if settings.per_effort:
        return settings.per_effort
    if settings.preset:
        return 100
    return 1000 if counts_hooks else 1


def _by_chain(study: Study, settings: Cpue) -> Standardised:
    chain = settings.ccsbt or Chain()
    model = ccsbt_chain.ChainModel(
        chain.model, chain.level, settings.constant_share, settings.solver, settings.empty_cells
    )
    core = (chain.core_top, chain.core_years) if chain.core_vessels else None
    tally = Tally()
    books = read_sets(study, settings, chain, tally)
    all_sets = in_season_and_area(books.records, tally)
    sets, weights = ccsbt_chain.selected_sets(all_sets, chain.first_year, core, tally)
    main = ccsbt_chain.weighted_series(sets, weights, model, tally)

    blends = main.blends
    correction = None
    if chain.rtmp:
        correction = logbook_correction(read_rtmp(study.open(chain.rtmp)), blends.index[-1])
        blends.iloc[-1] *= correction
    historical, filled_in_history = _historical(study, chain, all_sets, model)
    blends = ccsbt_chain.scaled(blends, historical)
    blended = blends.mean(axis=1)
    overcatch = overcatch_factor(blends.index) if chain.overcatch else 1.0

    stages = blends.assign(
        constant_squares=main.series["constant"], variable_squares=main.series["variable"], overcatch=overcatch
    )
    if chain.monitoring:
        stages = stages.assign(**ccsbt_chain.monitoring_series(sets, weights, model, blended))
    return Standardised(
        records=books.records,
        truth=books.truth,
        fits={UNGROUPED: main.fit},
        indices={UNGROUPED: ccsbt_chain.index_table(blended * overcatch, main.series["cv"], all_sets)},
        filters=tally.table(),
        filled=list(dict.fromkeys(main.filled + filled_in_history)),
        unit="relative",
        stages={"chain": stages.rename_axis("year").reset_index(), "area_weights": weights},
        notes=[*books.notes, *chain_notes(correction, is_calibrated=historical is not None)],
    )


def _historical(
    study: Study, chain: Chain, sets: pd.DataFrame, model: ccsbt_chain.ChainModel
) -> tuple[pd.DataFrame | None, list[str]]:
    """The series that sets the scale, if any, and the cells that were filled to make it."""
    if chain.historical == "none":
        return None, []
    if chain.historical == "model_5":
        return ccsbt_chain.historical_series(sets, chain.historical_last_year, model)
    return read_historical(study.open(chain.historical), chain.historical_last_year), []
