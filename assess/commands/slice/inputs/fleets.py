"""What a fleet's keys must say together, and the length-weight relation that they name."""

from assess.studies.growth import length_weight
from assess.studies.slicing import Fleet, Slicing
from vpa.catch_at_age.raising import RULES
from vpa.errors import InputError
from vpa.growth import LengthWeight


def check_fleet(name: str, fleet: Fleet, fleets: list[str]) -> None:
    for rule in fleet.substitute:
        if rule not in ("same_year", "nearest_year", *(f"fleet:{other}" for other in fleets)):
            raise InputError(f"fleet.{name}.substitute has {rule!r}. Use {RULES}, with NAME one of the study's fleets.")
    if fleet.catch and fleet.catch_unit is None:
        raise InputError(f'fleet.{name} has a catch file, so it needs catch_unit = "numbers" or "tonnes".')
    if not fleet.catch and (fleet.multiplier or fleet.unaccounted):
        raise InputError(f"fleet.{name} adjusts its catch, so it needs a catch file.")


def length_weight_of(name: str, settings: Slicing) -> LengthWeight | None:
    """The fleet's own relation, or else the study's."""
    fleet = settings.fleet[name]
    named = fleet.length_weight or settings.length_weight
    if named:
        return length_weight(named)
    if fleet.measure == "weight" or fleet.catch_unit == "tonnes":
        raise InputError(f"The fleet {name} is sampled or raised by weight, so it needs a length_weight relation.")
    return None
