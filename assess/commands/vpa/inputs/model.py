"""The model that a study describes: its stock, its indices and its method."""

import difflib
from dataclasses import replace

from assess.commands.vpa.inputs.adapt import build_adapt
from assess.commands.vpa.inputs.catch import years_of_table
from assess.commands.vpa.inputs.fewer_years import within_years
from assess.commands.vpa.inputs.indices import build_indices
from assess.commands.vpa.inputs.raw_records import Prepared, prepare
from assess.commands.vpa.inputs.stock import build_stock
from assess.commands.vpa.inputs.surveys import build_surveys
from assess.commands.vpa.schema import VpaStudy
from assess.commands.vpa.schema.methods import XsaSection
from assess.studies.study import Study
from tuning.adapt.method import Adapt, set_up
from tuning.laurec_shepherd import LaurecShepherd
from tuning.model import Method, Model
from tuning.separable import Separable
from tuning.xsa.method import Xsa
from vpa.errors import InputError
from vpa.stock import Stock


def build_model(study: Study, settings: VpaStudy, prepared: Prepared | None = None) -> Model:
    """What the surveys leave out is added to the notes of `prepared`."""
    prepared = prepared or prepare(study, settings)
    method = settings.model.method
    stock = build_stock(study, settings, prepared)
    if settings.stock.years:
        kept = range(stock.years[0], stock.years[-1] + 1)
        settings = within_years(settings, years_of_table(study, settings, prepared), kept, prepared.warnings)
    surveys, notes = build_surveys(study, settings, stock)
    prepared.notes.extend(notes)
    indices = (*build_indices(study, settings, stock, prepared), *surveys)
    if len({index.name for index in indices}) < len(indices):
        raise InputError("An index has the same name as one age of a survey. Rename it.")
    if settings.model.is_tuned and not any(index.weight > 0 for index in indices):
        raise InputError(
            'The study has no index with a positive weight. Add an [index.NAME], or set model.method = "untuned".'
        )
    if method == "laurec_shepherd":  # which ties each index to the whole year's catch
        indices = tuple(replace(index, timing=(0.0, 1.0)) for index in indices)
    if method == "separable":  # which takes no index
        indices = ()
    model = Model(stock, indices, _method(settings, stock))
    if isinstance(model.method, Adapt):
        _, coordinates = set_up(model)
        refuse_unknown_parameters(list(settings.parameters), coordinates.names, "[parameters]")
    else:
        prepared.notes.extend(_unused_option_notes(settings))
    return model


def _unused_option_notes(settings: VpaStudy) -> list[str]:
    oldest = settings.oldest
    is_set = {
        "oldest.rule": oldest.rule == "heincke",
        "oldest.ages": oldest.ages is not None,
        "oldest.plus_group": oldest.plus_group == "forward",
        "oldest.plus_f_ratio": oldest.plus_f_ratio != 1,
        "model.least_f": settings.model.least_f > 0,
        "model.next_recruits": settings.model.next_recruits is not None,
    }
    unused = ", ".join(key for key in is_set if is_set[key])
    if not unused:
        return []
    return [f"Only ADAPT and the untuned VPA have these options, so they were not used: {unused}."]


def _method(settings: VpaStudy, stock: Stock) -> Method:
    equation = settings.model.catch_equation
    oldest = settings.oldest
    match settings.model.method:
        case "xsa":
            return Xsa(equation or "pope", **dict(settings.xsa or XsaSection()))
        case "laurec_shepherd":
            if not isinstance(oldest.f_ratio, float | int):
                raise InputError("Laurec-Shepherd takes one oldest.f_ratio for all years.")
            return LaurecShepherd(
                equation or "baranov", oldest.younger_ages, oldest.f_ratio, settings.tuning.tricube_years
            )
        case "separable":
            if settings.separable is None or equation == "pope":
                raise InputError("Separable VPA needs separable.reference_age and terminal_f, and Baranov's equation.")
            return Separable(**dict(settings.separable))
    return build_adapt(settings, stock)


def refuse_unknown_parameters(names: list[str], known: list[str], where: str) -> None:
    known = [name for name in known if name]  # a place that holds no parameter has an empty name
    for name in names:
        if name not in known:
            nearest = ", ".join(difflib.get_close_matches(name, known, n=3, cutoff=0.3))
            raise InputError(f"{where} names {name}, which this model does not have. The nearest are: {nearest}.")
