"""VPA-2BOX's parameter file, and the estimates file of the same layout."""

from typing import NamedTuple

from assess.io.archives.free_format import WORD
from assess.io.archives.vpa2box.lines import lines_of
from assess.io.files import InputFile

MOST_PARAMETERS = 100_000


OLD_METHODS = {0.3: 2.0, 0.1: 3.0, 0.2: 4.0}


class Row(NamedTuple):
    lower: float
    start: float
    upper: float
    method: float
    sd: float
    line: int


def read_parameters(file: InputFile, count: int) -> list[Row]:
    """The first `count` parameters of a parameter file or an estimates file."""
    lines = lines_of(file)
    rows: list[Row] = []
    while len(rows) < count:
        expected = f"lower, start, upper, method and sd of parameter {len(rows) + 1} of {count}"
        line = lines.line(expected)
        width = 6 if line.startswith("$") else 5  # `$ 8` before a row stands for eight such rows
        words = WORD.findall(line.removeprefix("$"))[:width]
        if len(words) < width:
            raise lines.error(expected, f"only {len(words)} values")
        *times, lower, start, upper, method, sd = lines.parsed(words, expected)
        method = OLD_METHODS.get(method, method)
        if not (method in (-0.1, 0, 1, 2, 3, 4) or (method < 0 and not method % 1)):
            raise lines.error("a method of 0 to 4, -0.1, or minus a parameter's number", f"{method:g}")
        if times and not (0 < times[0] <= MOST_PARAMETERS and not times[0] % 1):
            raise lines.error("a count after $", f"{times[0]:g}")
        rows += [Row(lower, start, upper, method, sd, lines.number)] * int(times[0] if times else 1)
    return rows[:count]
