"""VPA-2BOX's control file."""

from dataclasses import dataclass

from assess.io.archives.free_format import Lines
from assess.io.archives.vpa2box.lines import lines_of, unsupported
from assess.io.files import InputFile


@dataclass(frozen=True)
class Control:
    title: str
    files: dict[str, tuple[str, int]]  # each name, with its line
    scales_indices: bool
    index_error: float
    adds_scale: bool
    vulnerability: list[float]  # this and the next are empty for a link that is off
    recruitment: list[float]
    terminal_is_n: bool
    q_is_parameter: bool
    bootstrap: list[float]
    peels: int


def _link(lines: Lines, count: int, expected: str) -> list[float]:
    """A link needs two years or more. One that is off may be a lone 0, after which the next line is the next item."""
    words = lines.words(1, expected)
    if lines.parsed(words[:1], expected)[0] <= 1:
        return []
    if len(words) < count:
        raise lines.error(expected, f"only {len(words)} of {count} values")
    return lines.parsed(words[:count], expected)


def read_control(file: InputFile) -> Control:
    lines = lines_of(file)
    title = lines.text("the title")
    kinds = ("data", "parameter", "report", "estimates", "spreadsheet", "tag")
    files = {kind: (lines.text(f"the name of the {kind} file"), lines.number) for kind in kinds}
    if lines.whole(1, "the number of stocks, 1 or 2", low=1, high=2) != [1]:
        raise unsupported(lines, "two stocks")
    lines.whole(1, "the mixing model")
    if lines.numbers(1, "the tag likelihood")[0] > 0:
        raise unsupported(lines, "tagging data")
    for setting in (
        "the random seed",
        "the number of restarts",
        "the number of agreeing restarts",
        "the simplex spread",
    ):
        lines.numbers(1, setting)
    scaled = lines.numbers(1, "the index scaling option")[0]
    error = lines.numbers(1, "the index error option")[0]
    adds = lines.numbers(1, "the variance scaler option")[0]
    vulnerability = _link(lines, 4, "the vulnerability link: years, sd, first and last age")
    recruitment = _link(lines, 2, "the recruitment link: years and sd")
    lines.numbers(1, "the link between stocks")
    if lines.numbers(1, "the stock-recruit penalty")[0] != 0:
        raise unsupported(lines, "the Beverton-Holt penalty")
    terminal = lines.whole(1, "the terminal parameters: 1 for F or 2 for N", low=1, high=2)[0]
    q_option = lines.numbers(1, "the catchability option")[0]
    bootstrap = lines.numbers(1, "the number of bootstraps", optional=1)
    peels = lines.whole(1, "the number of retrospective peels")[0]
    return Control(
        title,
        files,
        scales_indices=scaled > 0,
        index_error=error,
        adds_scale=adds > 0,
        vulnerability=vulnerability,
        recruitment=recruitment,
        terminal_is_n=terminal == 2,
        q_is_parameter=q_option > 0,
        bootstrap=bootstrap,
        peels=peels,
    )
