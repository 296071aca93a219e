"""The grid and the plain settings of a study."""

import math
from typing import Any

from assess.commands.om.schema import SINGLE_VALUES, OmStudy
from assess.management.operating_model.close_kin import KinWindows
from assess.management.operating_model.dimensions import AGES, CPUE_FLEET
from assess.management.operating_model.grid import Grid, GridAxis
from assess.management.operating_model.settings import OmSettings, SelectivitySettings
from assess.studies.cape_town import Inferred
from assess.studies.sections import plain
from vpa.errors import InputError

MOST_CELLS = 5000


def grid_of(settings: OmStudy) -> Grid:
    for name, axis in settings.grid.items():
        for value in axis.values:
            allowed, wanted = _judge(name, value)
            if not allowed:
                raise InputError(f"grid.{name} has {value!r}. Each value must be {wanted}.")
    cells = math.prod(len(axis.values) for axis in settings.grid.values())
    if cells > MOST_CELLS:
        raise InputError(f"The grid has {cells:,} cells, and the limit is {MOST_CELLS:,}.")
    return Grid.of({name: plain(GridAxis, axis) for name, axis in settings.grid.items()}, SINGLE_VALUES)


def _judge(axis: str, value: Any) -> tuple[bool, str]:
    """Whether the axis can take the value, and what it takes."""
    is_number = isinstance(value, float | int)
    match axis:
        case "steepness":
            return is_number and 0.2 < value <= 1, "a number above 0.2 and up to 1"
        case "cpue_series":
            return isinstance(value, str), "a column's name"
        case "cpue_ages":
            return isinstance(value, list) and 2 <= value[0] <= value[1] < AGES, "a pair of ages, such as [5, 17]"
        case "sample_size":
            return value in ("sqrt", "half_original", "original"), "sqrt, half_original or original"
    return is_number and 0 < value < 5, "a number between 0 and 5"


def model_settings(settings: OmStudy) -> OmSettings:
    selectivity: dict[str, SelectivitySettings] = {}
    for name, section in settings.selectivity.items():
        youngest, oldest = section.ages
        if youngest < 0 or oldest >= AGES:
            raise InputError(f"selectivity.{name}.ages must lie within 0 to {AGES - 1}.")
        selectivity[name] = plain(SelectivitySettings, section)
    if CPUE_FLEET in selectivity and not settings.cpue.fleet_lengths:
        raise InputError(f"selectivity.{CPUE_FLEET} has no effect unless cpue.fleet_lengths = true.")
    selectivity.setdefault(CPUE_FLEET, selectivity["LL1"])
    # The procedure's own windows on the close-kin data, but over all of the model's years.
    windows = plain(KinWindows, Inferred(), first_year=max(settings.first_year, 1900))
    return plain(OmSettings, settings, selectivity=selectivity, kin_windows=windows)
