"""The keys of slicing, which `slice`, `cpue` and `vpa` share. docs/slicing.md describes each."""

from typing import Any, Literal

from pydantic import model_validator

from assess.studies.growth import Allometry, Curve
from assess.studies.keys import File, Fraction, NotNegative, Positive, Section, Span, over_defaults
from assess.studies.logbooks import Selection

Method = Literal["slicing", "probabilistic", "forward_key", "inverse_key"]
KEY_METHODS = ("forward_key", "inverse_key")

# Name in catch.csv, length-weight relation and season of fisheries 1-6.
CCSBT_FISHERIES = (
    ("LL1", "sbt_longline", 2),
    ("LL2", "sbt_juvenile", 2),
    ("LL3", "sbt_adult", 1),
    ("LL4", "sbt_adult", 1),
    ("Indonesia", "sbt_adult", 1),
    ("Australia", "sbt_juvenile", 1),
)
CCSBT_PRESET = {
    "ages": [0, 20],
    "growth": {"mean_length": "mean_length.csv"},
    "length_sd": "sd_length.csv",
    "fleet": {
        name: {
            "samples": "lf_assessment.csv" if number <= 4 else "age_freq.csv",
            "measure": "length" if number <= 4 else "age",
            "select": {"Fishery": number},
            "ignore": ["N", "MinAge", "MaxAge"],
            "bin_label": "upper",
            "season": season,
            "length_weight": relation,
            "catch": "catch.csv",
            "catch_column": name,
            "catch_unit": "tonnes",
            "substitute": ["nearest_year"],
        }
        for number, (name, relation, season) in enumerate(CCSBT_FISHERIES, start=1)
    },
}


class LengthTable(Section):
    mean_length: File


class Series(Section):
    file: File
    column: str


class SizeFile(Section):
    """How to read a file of sizes."""

    columns: dict[str, str] = {}
    select: Selection = {}
    date_order: Literal["day_first", "month_first", "year_first"] | None = None
    ignore: list[str] = []
    unit: Literal["mm", "cm", "m", "in", "g", "kg", "lb"] | None = None
    bin_label: Literal["lower", "middle", "upper"] = "lower"
    bin_width: Positive | Literal["gaps"] | None = None
    first_class: NotNegative | None = None


class Key(SizeFile):
    """An age-length key."""

    file: File
    by: Literal["year", "pooled"] | None = None
    years: Span | None = None
    class_width: Positive | None = None
    missing: list[Literal["pooled", "nearest", "slicing"]] = []
    estimator: Literal["kimura_chikuni", "hoenig_heisey"] = "kimura_chikuni"
    sampling: Literal["random", "by_length"] = "random"


class Fleet(SizeFile):
    samples: File
    measure: Literal["length", "weight", "age"] = "length"
    strata: list[str] = []
    key: Key | None = None
    time: Fraction = 0.5
    season: int | None = None
    length_weight: str | Allometry | None = None
    catch: File | None = None
    catch_column: str = "catch"
    catch_unit: Literal["numbers", "tonnes"] | None = None
    multiplier: Series | None = None
    unaccounted: Series | None = None
    substitute: list[str] = []


class Slicing(Section):
    preset: Literal["ccsbt"] | None = None
    ages: Span
    years: Span | None = None
    method: Method = "slicing"
    period: Literal["month", "quarter", "year"] = "month"
    growth: str | Curve | LengthTable
    length_sd: File | None = None
    length_cv: Positive = 0.045  # Tsuji (1991) supposes 4-5%
    length_weight: str | Allometry | None = None
    key: Key | None = None
    fleet: dict[str, Fleet]

    @model_validator(mode="before")
    @classmethod
    def with_method_of_key(cls, settings: Any) -> Any:
        """A study that names a key and no method means the key to be used."""
        if not isinstance(settings, dict) or not isinstance(settings.get("fleet", {}), dict):
            return settings
        sections = [settings, *settings.get("fleet", {}).values()]
        if any(isinstance(section, dict) and section.get("key") for section in sections):
            return {"method": "forward_key", **settings}
        return settings

    @model_validator(mode="before")
    @classmethod
    def with_preset(cls, settings: Any) -> Any:
        if not isinstance(settings, dict) or settings.get("preset") != "ccsbt":
            return settings
        defaults = dict(CCSBT_PRESET)
        if "growth" in settings:  # a curve replaces the preset's table; their keys do not mix
            del defaults["growth"]
        return over_defaults(defaults, settings)
