"""A long or a wide table as one list of cells."""

from collections.abc import Collection
from dataclasses import dataclass

from assess.io.cells import Grid, read_grid
from assess.io.files import InputFile
from assess.io.labels import NOTE_WORDS, Where, normalise, quote
from vpa.errors import InputError

MAX_TABLE_CELLS = 1_000_000


@dataclass(frozen=True)
class Cells:
    """Any layout, as a list of cells that each know their year, their age or series, and their line."""

    grid: Grid
    years: list[str]
    keys: list[str]
    texts: list[str]
    year_at: Where
    key_at: Where
    text_at: Where


def read_without_notes(file: InputFile) -> Grid:
    """The cells of a file, without any column headed as notes."""
    grid = read_grid(file, max_cells=MAX_TABLE_CELLS)
    return grid.select([j for j, name in enumerate(grid.header) if not j or normalise(name) not in NOTE_WORDS])


def long_cells(grid: Grid) -> Cells:
    return Cells(grid, grid.column(0), grid.column(1), grid.column(2), grid.at_row, grid.at_row, grid.at_row)


def wide_cells(grid: Grid, years_in_rows: bool) -> Cells:
    width = len(grid.header) - 1
    if not width:
        raise InputError(
            f"{grid.at_header()}: found only one column, {quote(grid.header[0])}. "
            "Separate the columns with commas, semicolons, tabs or spaces."
        )
    down = [label for label in grid.column(0) for _ in range(width)]
    across = list(grid.header[1:]) * len(grid.lines)
    texts = [cell for row in zip(*map(grid.column, range(1, width + 1)), strict=True) for cell in row]

    def at_row(i: int) -> str:
        return grid.at_row(i // width)

    if years_in_rows:
        return Cells(grid, down, across, texts, at_row, grid.at_header, at_row)
    return Cells(grid, across, down, texts, grid.at_header, at_row, at_row)


def column_headed(grid: Grid, words: Collection[str]) -> int | None:
    found = [j for j, name in enumerate(grid.header) if normalise(name) in words]
    if len(found) > 1:
        raise InputError(
            f"{grid.at_header()}: the column {quote(grid.header[found[1]])} is repeated. "
            "Correct its heading, or remove a copy."
        )
    return found[0] if found else None


def to_front(grid: Grid, position: int) -> Grid:
    return grid.select([position, *(j for j in range(len(grid.header)) if j != position)])


def no_header(grid: Grid, wanted: str) -> InputError:
    return InputError(f"{grid.at_header()}: the table starts with the number {quote(grid.header[0])}. Add {wanted}.")
