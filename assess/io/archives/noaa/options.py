"""The ten integers of OPTIONS. Their meanings are inferred from the settings that stored results print."""

from dataclasses import dataclass

from assess.io.archives.noaa.blocks import Blocks
from vpa.errors import InputError

OLDEST_RULES = ("heincke", "mean_f")
# By position, counted from 1. The others only say how the weights in the file were derived.
KNOWN_VALUES = {1: (1,), 2: (0, 1), 3: (0,), 6: (0, 1), 7: (0, 1), 8: (1,), 9: (0, 1)}


@dataclass(frozen=True)
class Options:
    forward_plus_group: bool
    oldest_rule: str
    rule_holds_in_last_year: bool  # else the oldest true age takes its selectivity then
    mean_recruits: bool


def read_options(blocks: Blocks, stated_rule: str | None) -> Options:
    """`stated_rule` is the oldest-age rule that the user or the stored results give, needed only to settle a doubt."""
    block = blocks["OPTIONS"]
    option = dict(enumerate(block.whole(10, "one for each option"), 1))
    where = f"{block.file}, line {block.line}"
    for position, known in KNOWN_VALUES.items():
        if option[position] not in known:
            raise InputError(
                f"{where}: value {position} of OPTIONS is {option[position]}, which tuna-assess does not support: it "
                f"knows only {' and '.join(map(str, known))}. The run may use Pope's approximation, no plus group, or "
                "another full F or weighting. Write the usual value in a copy, and --set what its report prints."
            )
    if option[6] != option[9]:
        rule = "heincke" if option[6] else "mean_f"
        holds = bool(option[9])
    elif stated_rule is None:
        # They were opposite in every run seen, so it is not known which gives the rule and which the last year.
        raise InputError(
            f"{where}: values 6 and 9 of OPTIONS are both {option[6]}, which leaves open how F at the oldest true age "
            "was found. Put the run's .OUT or .RDAT beside it, or add --set archive.oldest_rule=heincke or "
            "--set archive.oldest_rule=mean_f."
        )
    else:
        rule = stated_rule
        holds = rule == "heincke"  # under either reading of the two
    return Options(bool(option[2]), rule, holds, bool(option[7]))
