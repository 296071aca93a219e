"""The keys of an operating-model study, and its two presets. docs/operating-model.md describes each."""

from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from assess.studies.keys import Count, File, NotNegative, Positive, Section, Span, StudyFile, over_defaults


class Axis(Section):
    values: Annotated[list[float | str | Span], Field(min_length=1)]
    prior: list[Positive] | None = None
    weighting: Literal["prior", "posterior"] = "prior"

    @model_validator(mode="after")
    def one_prior_each(self) -> Self:
        if self.prior and len(self.prior) != len(self.values):
            raise ValueError("give one prior for each value")
        return self


class Selectivity(Section):
    ages: Span
    zero_above: bool = False
    changes: list[int] = []
    then_every: Count = 0  # years between changes after the last one listed
    change_sd: Positive = 0.5
    smoothness_sd: Positive = 0.3


class Files(Section):
    catch: File = "catch.csv"
    unaccounted: File | Literal[False] = "catch_UA.csv"
    longline_overcatch: File | Literal[False] = "scenarios_LL1.csv"
    surface_overcatch: File | Literal[False] = "scenarios_surface.csv"
    lengths: File = "lf_assessment.csv"
    ages: File = "age_freq.csv"
    mean_length: File = "mean_length.csv"
    sd_length: File | Literal[False] = "sd_length.csv"
    cpue: File = "cpue.csv"
    gene_tagging: File | Literal[False] = "GTs.csv"
    pops: File | Literal[False] = "POPs_v1.csv"
    hsps: File | Literal[False] = "HSPs.csv"
    adult_ages: File | Literal[False] = False
    ages_given_length: File | Literal[False] = False
    tag_releases: File | Literal[False] = False
    tag_recaptures: File | Literal[False] = False
    aerial: File | Literal[False] = False
    aerial_covariance: File | Literal[False] = False
    trolling: File | Literal[False] = False


class CpueModel(Section):
    add_overcatch: bool = False
    drift: float = 0.005
    selectivity_power: Positive = 1.0  # ψ of CCSBT (2005)
    beta: float = 0.0
    gamma: float = 0.0
    effort_year: int = 2000
    least_sd: Positive = 0.2
    fleet_lengths: bool = False


class Aerial(Section):
    selectivity: Annotated[list[Positive], Field(min_length=3, max_length=3)] = [0.5, 1.0, 1.0]  # at ages 2-4
    process_sd: Positive = 0.18


class Trolling(Section):
    process_sd: Positive = 0.4


class Mcmc(Section):
    cell: Count | None = None  # the one of most weight, if not given
    estimate: list[Literal["steepness", "m0", "m10"]] = []
    steepness_range: Annotated[list[float], Field(min_length=2, max_length=2)] = [0.3, 0.8]
    chains: Annotated[int, Field(ge=2, le=16)] = 4
    warmup: Annotated[int, Field(ge=10, le=10_000)] = 150
    samples: Annotated[int, Field(ge=10, le=10_000)] = 500  # kept from each chain
    target_acceptance: Annotated[float, Field(gt=0, lt=1)] = 0.95
    max_tree_depth: Annotated[int, Field(ge=1, le=15)] = 8

    @model_validator(mode="after")
    def can_be_estimated(self) -> Self:
        if len(set(self.estimate)) < len(self.estimate):
            raise ValueError(f"estimate is {self.estimate}; name each quantity once")
        low, high = self.steepness_range
        if not 0.2 <= low < high <= 1:
            raise ValueError(f"steepness_range is {self.steepness_range}; it must rise, and lie within 0.2 to 1")
        return self


def _every(first: int, last: int, step: int) -> list[int]:
    return list(range(first, last + 1, step))


_AGES = {"LL1": [2, 17], "LL2": [2, 9], "LL3": [2, 17], "LL4": [8, 22], "Indonesia": [6, 25], "Australia": [0, 7]}
_SHARED: dict[str, Any] = {
    "selectivity": over_defaults(
        {name: {"ages": ages} for name, ages in _AGES.items()},
        {
            "LL2": {"zero_above": True},
            "Australia": {"zero_above": True, "changes": _every(1969, 1997, 4), "then_every": 1, "change_sd": 2.0},
        },
    ),
    "files": {name: field.default for name, field in Files.model_fields.items()},
}
PRESETS: dict[str, dict[str, Any]] = {
    "2005": {
        "mortality": "two_point",
        "spawning": "biomass_10_plus",
        "files": dict.fromkeys(
            ("unaccounted", "longline_overcatch", "surface_overcatch", "sd_length", "gene_tagging", "pops", "hsps"),
            False,
        ),
        "selectivity": {
            "LL1": {"changes": [1957], "then_every": 4},
            "Indonesia": {"ages": [6, 30], "changes": [1997], "then_every": 2},
        },
        "grid": {
            "steepness": {"values": [0.385, 0.55, 0.73], "prior": [0.2, 0.6, 0.2]},
            "m0": {"values": [0.3, 0.4, 0.5], "weighting": "posterior"},
            "m10": {"values": [0.1, 0.14], "weighting": "posterior"},
            "omega": {"values": [0.75, 1.0], "prior": [0.4, 0.6], "weighting": "posterior"},
            "cpue_ages": {"values": [[4, 18], [8, 12]], "prior": [0.67, 0.33]},
            "sample_size": {"values": ["sqrt", "half_original"]},
        },
    },
    "2023": {
        "mortality": "four_point",
        "spawning": "reproductive_output",
        "selectivity": {
            "LL1": {"changes": [*_every(1957, 2001, 4), 2006, 2007, 2008], "then_every": 3},
            "LL2": {"changes": [1969, 2001, 2005], "then_every": 3},
            "LL3": {"changes": [1954, 1961, 1965, 1969, 1970, 1971, 2005, 2006, 2007]},
            "Indonesia": {"changes": [1976, 1995, 1997, 1999, *_every(2002, 2012, 2)], "then_every": 1},
        },
        "grid": {
            "steepness": {"values": [0.55, 0.63, 0.72, 0.8]},
            "m0": {"values": [0.4, 0.45, 0.5], "weighting": "posterior"},
            "m10": {"values": [0.065, 0.085, 0.105], "weighting": "posterior"},
            "psi": {"values": [1.5, 1.75, 2.0], "prior": [0.25, 0.5, 0.25]},
        },
    },
}
# For an axis that the grid does not vary.
SINGLE_VALUES = {"psi": 1.75, "omega": 1.0, "cpue_series": "", "cpue_ages": [5, 17], "sample_size": "sqrt"}
# What a saved study meant before these keys existed, so that it still gives its numbers.
AS_FIRST_RELEASED = {"uncertainty": "grid", "surface_age_shift": False}
MOST_DRAWS_WITHIN_CELLS = 10_000
_ALWAYS_SAVED = {"format_version", "sample_sizes_are", "half_sibling_detection", "tag_sd", "draws", "keep_inputs"}


class OmStudy(StudyFile):
    kind: Literal["om"] = "om"
    preset: Literal["2005", "2023"] = "2023"
    first_year: int = 1931
    last_year: int | None = None
    files: Files
    overcatch_case: str = "case1"
    surface_age_shift: bool | str = True  # or the name of its column
    catch_multiplier: dict[str, Positive] = {}
    sample_sizes_are: Literal["sqrt", "original"] = "sqrt"
    mortality: Literal["two_point", "four_point"]
    spawning: Literal["biomass_10_plus", "reproductive_output"]
    recruitment_sd: Positive = 0.6
    capacity_shift_year: int | None = None
    surface_harvest_limit: NotNegative = 0.0
    half_sibling_detection: Positive = 0.7467647
    tag_sd: Positive = 3.2
    cpue: CpueModel = CpueModel()
    aerial: Aerial = Aerial()
    trolling: Trolling = Trolling()
    selectivity: dict[Literal["LL1", "LL2", "LL3", "LL4", "Indonesia", "Australia", "LL_CPUE"], Selectivity]
    grid: dict[Literal["steepness", "m0", "m10", "psi", "omega", "cpue_series", "cpue_ages", "sample_size"], Axis]
    draws: Annotated[int, Field(ge=1, le=1_000_000)] = 2000
    uncertainty: Literal["within_cell", "grid"] = "within_cell"
    seed: Count = 1
    keep_inputs: bool = True
    mcmc: Mcmc | None = None

    @model_validator(mode="before")
    @classmethod
    def with_preset(cls, settings: Any) -> Any:
        """An axis of the study replaces the preset's whole, and may be a bare value or a list of values."""
        preset = str(settings.get("preset", "2023"))
        if _was_saved(settings):
            settings = {**AS_FIRST_RELEASED, **settings}
        if isinstance(settings.get("draws"), int) and settings["draws"] > MOST_DRAWS_WITHIN_CELLS:
            settings = {"uncertainty": "grid", **settings}
        merged = over_defaults(
            over_defaults(_SHARED, PRESETS.get(preset, PRESETS["2023"])), {**settings, "preset": preset}
        )
        if isinstance(settings.get("grid"), dict):
            for name, axis in settings["grid"].items():
                merged["grid"][name] = _axis_in_full(name, axis)
        fleets = merged["selectivity"]
        if isinstance(fleets, dict) and isinstance(fleets["LL1"], dict) and isinstance(fleets.get("LL_CPUE"), dict):
            merged["selectivity"] = fleets | {"LL_CPUE": fleets["LL1"] | fleets["LL_CPUE"]}
        return merged


def _was_saved(settings: Any) -> bool:
    """A result's study spells out every default, so a key that it lacks did not yet exist."""
    return _ALWAYS_SAVED.issubset(settings)


def _axis_in_full(name: str, axis: Any) -> Any:
    if isinstance(axis, dict):
        return axis
    if not isinstance(axis, list):
        return {"values": [axis]}
    is_one_pair_of_ages = name == "cpue_ages" and axis and not isinstance(axis[0], list)
    return {"values": [axis] if is_one_pair_of_ages else axis}
