"""The models that a study asks for: its own, and those that it is compared with."""

from typing import NamedTuple

from assess.studies.cpue import Cpue, Family, OtherModel
from tuning.cpue.formula import Term, parse_formula

FORMULA_1990 = "year + area + quarter"  # per 100 hooks, and scaled to mean 1 (Ishizuka 1991)


class Model(NamedTuple):
    family: Family
    formula: str
    power: float | None

    @property
    def terms(self) -> list[Term]:
        return parse_formula(self.formula)


def models_of(settings: Cpue) -> list[Model]:
    """The study's own model, then each different one under `compare`, which takes from it what it does not state."""
    models = []
    for entry in [OtherModel(), *settings.compare]:
        other = entry if isinstance(entry, OtherModel) else OtherModel(family=entry)
        family = other.family or settings.family
        power = other.tweedie_power or settings.tweedie_power
        formula = other.formula or settings.formula or FORMULA_1990
        models.append(Model(family, formula, power if family == "tweedie" else None))
    return list(dict.fromkeys(models))


def label_of(model: Model, models: list[Model]) -> str:
    """The family, and whatever else sets the model apart."""
    label = model.family.replace("delta_", "delta-").replace("_", " ").capitalize()
    if model.power:
        label += f", power {model.power:g}"
    if len({each.formula for each in models}) > 1:
        label += f": {model.formula}"
    return label
