"""The blocks of numbers in a file, each under its header, and the words around them."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import pairwise

from assess.io import layout
from assess.io.ages import is_age
from assess.io.cells import open_rows
from assess.io.files import InputFile
from assess.io.labels import axes_named, is_note, names_axis, quote, summary_kind
from assess.io.layout import SPACES, filled, filled_length, is_label, is_run
from assess.io.lines import Row
from assess.io.numbers import is_value
from assess.io.tables.kinds import CAPTION, is_axis, is_data, is_remark, margin
from assess.io.tables.spacing import by_position, spaced_cells
from assess.io.years import is_full_year
from vpa.errors import InputError

MAX_TABLE_CELLS = 1_000_000

_GOES_ON = re.compile(r"\bcont|\bconcl|suite|lanjutan|続|續|续|つづき|계속", re.IGNORECASE)


@dataclass
class Block:
    """Rows of numbers, their header, and the other rows of words since the block before."""

    header: Row
    words: list[Row]
    body: list[Row] = field(default_factory=list)


@dataclass(frozen=True)
class Page:
    file: InputFile
    separator: str
    quoted: bool
    blocks: list[Block]
    words: list[Row]  # every row that is neither a header nor data


def read_page(file: InputFile) -> Page:
    """Sort the rows into headers, data and words. A row that may be data is never taken for words."""
    separator, text, source = open_rows(file)
    spaced = separator == SPACES
    lines = text.text.split("\n") if text and spaced else []
    rows: list[Row] = []
    count = 0
    for line, cells in source:
        count += len(cells)
        layout.check_size(f"{file.label}, line {line}", filled_length(cells), count, MAX_TABLE_CELLS)
        cells = spaced_cells(lines[line - 1]) if spaced else [cell.strip() for cell in cells]
        if any(cells):
            rows.append((line, layout.uncommented(cells)))
    blocks, words = _find_blocks(file, rows, spaced)
    for block in blocks:
        if spaced:
            _line_up(block, lines)
        elif block.words:
            block.header = (block.header[0], _merged_header(block))
    _refuse_other_table(file, blocks)
    return Page(file, separator, bool(text and text.quotes_first_cells), blocks, words)


def _find_blocks(file: InputFile, rows: Sequence[Row], spaced: bool) -> tuple[list[Block], list[Row]]:
    blocks: list[Block] = []
    words: list[Row] = []
    above: list[Row] = []  # the rows since the last row of data
    axes: set[int] = set()  # the lines that are a run of ages or years
    headless: list[Row] = []
    latest: list[str] = []  # the last row that looked like a header
    for i, (line, cells) in enumerate(rows):
        below = [row for _, row in rows[i + 1 : i + 4]]
        has_body = bool(blocks) and latest == blocks[-1].header[1]
        if is_remark(cells):
            pass
        elif is_axis(cells, below, latest, has_body):
            axes.add(line)
            latest = cells
        elif not is_data(cells, latest, spaced):
            fits = bool(below) and filled_length(cells) == filled_length(below[0]) > 1
            if not latest and fits and any(map(names_axis, cells)):
                latest = cells
        else:
            if header := _choose_header(above, axes, cells, blocks[-1].header[1] if blocks else None):
                latest = header[1]
                above.remove(header)
                blocks.append(Block(header, above))
            if blocks:
                blocks[-1].body.append((line, cells))
                words.extend(above)
                above = []
                continue
            headless.append((line, cells))
        above.append((line, cells))
    while len(blocks) > 1 and _is_preamble(blocks[0], blocks[-1]):
        preamble = blocks.pop(0)
        words = sorted([*words, preamble.header, *preamble.body])
    width = len(filled(blocks[0].body[0][1])) if blocks else 0
    for line, cells in headless:
        if not blocks or (is_full_year(filled(cells)[0]) and len(filled(cells)) >= max(width, 3)):
            raise InputError(
                f"{file.label}, line {line}: the table starts with {quote(' '.join(filled(cells)))}. "
                "Add a header such as year,1,2,3, or `year` and the name of each series."
            )
    if not blocks:
        raise layout.no_rows(file.label, rows[-1] if rows else None)
    return blocks, [*words, *above]


def _is_preamble(block: Block, last: Block) -> bool:
    """Pairs such as "First year, 1987" above a wider table."""
    narrow = len(filled(block.header[1])) <= 2 < len(filled(last.header[1]))
    return narrow and not any(is_label(filled(cells)[0]) for _, cells in block.body)


def _choose_header(
    above: Sequence[Row], axes: set[int], data: Sequence[str], current: Sequence[str] | None
) -> Row | None:
    """The row that heads this row of data, or None if it goes on from the block before."""
    rows = [row for row in reversed(above) if row[0] in axes or not is_remark(row[1])]
    for line, cells in rows:
        names = filled(cells)
        # Under the names of series may stand the ages that each covers, such as 8+ and 3-5.
        describes = axes_named(names[0]) == {"age"} and len(names) > 2 and not any(map(is_run, pairwise(names)))
        series = [row for _, row in rows if "year" in axes_named(filled(row)[0]) and len(filled(row)) == len(names)]
        if describes and series and not any(map(is_full_year, names)):
            continue
        named = any(map(names_axis, names if current is None else names[:1])) or cells == current
        if line in axes or (named and len(set(names)) >= max(2, len(filled(data))) and not any(map(is_value, names))):
            return line, cells
    if current is not None:
        return None
    named_rows = [row for row in rows if any(map(names_axis, row[1]))]
    wide = [row for row in rows if filled_length(row[1]) >= filled_length(data) - 1 and not is_value(filled(row[1])[0])]
    if not any(map(is_label, filled(data)[:1])):  # such as "Species, BFT" over "Area, 27"
        wide = [row for row in wide if row in named_rows]
    named_wide = [row for row in named_rows if row in wide and len(filled(row[1])) > 1]
    return next(iter(named_wide or wide or named_rows), None)


def _merged_header(block: Block) -> list[str]:
    """One header from several rows, as where `Year` and `Total` stand above the ages, or `Year` below them."""
    line, header = block.header
    start = margin(block.body[0][1])
    near = [row for row in block.words if row[0] >= line - 2 and not is_remark(row[1])]
    stack = [(at, cells) for at, cells in near if filled_length(cells) > start + 1 or names_axis(filled(cells)[0])]
    block.words = [row for row in block.words if row not in stack]
    rows = [cells for _, cells in sorted([*stack, block.header])]
    width = max(map(filled_length, rows))
    columns = [filled([cells[j] for cells in rows if j < len(cells)]) for j in range(width)]
    header = (header + [""] * width)[: max(width, len(header))]
    names = filled(header)
    # Names such as LL, PS, LL are told apart only by those above them, each of which spans several.
    grouped = not any(map(is_label, names)) and len(set(names)) < sum(map(bool, columns)) and len(rows) > 1
    group = ""
    for j, column in enumerate(columns):
        joined = " ".join(dict.fromkeys(column))
        axis = [cell for cell in column if names_axis(cell)]
        if is_label(header[j]):
            lower = [cells[j] for at, cells in stack if at > line and j < len(cells)]
            whole = " ".join([header[j], *filled(lower)])
            header[j] = whole if is_age(whole) else header[j]
        elif axis:
            header[j] = axis[-1]
        elif grouped and column and j > start:
            group = rows[0][j] if j < len(rows[0]) and rows[0][j] else group
            header[j] = " ".join(dict.fromkeys(filled([group, *column])))
        elif not header[j] or is_age(joined):
            header[j] = joined if any(filled(cells[j : j + 1]) for _, cells in block.body) else header[j]
    return header


def _line_up(block: Block, lines: Sequence[str]) -> None:
    """Where counting words does not give each row the header's columns, their positions may."""
    line, header = block.header
    upper = [cell for at, cells in block.words if line - 2 <= at < line and len(cells) <= 4 for cell in cells]
    stubs = [cells[0] for at, cells in block.words if at >= line - 2 and len(cells) <= 4 and names_axis(cells[0])]
    width = len(block.body[0][1])
    if is_label(header[0]) and not names_axis(header[-1]) and len(header) < width:
        totals = [cell for cell in upper if summary_kind(cell)]
        header = [stubs[-1] if stubs else "", *header, *totals[: width - len(header) - 1]]
    elif stubs and names_axis(header[0]) and any(at > line and names_axis(cells[0]) for at, cells in block.words):
        header = [stubs[-1], *header[1:]]
    block.header = (line, header)
    if all(len(cells) == len(header) for _, cells in block.body):
        return
    numbers = [line, *(at for at, _ in block.body)]
    if cells := by_position([lines[number - 1] for number in numbers]):
        block.header, *block.body = zip(numbers, cells, strict=True)
    elif len(names := re.split(r"\s{2,}", lines[line - 1].strip())) == width:
        block.header = (line, names)


def _refuse_other_table(file: InputFile, blocks: Sequence[Block]) -> None:
    """Blocks are parts of one table unless their titles number them apart, or name other things."""
    first = {"scale": layout.subjects(" ".join(blocks[0].header[1]))["scale"]}
    titles: list[frozenset[str]] = []
    for block in blocks:
        for line, cells in block.words:
            title = " ".join(filled(cells))
            caption = CAPTION.match(title)
            if is_note(title):
                continue
            # Titles that differ in one word, as Albacore and Bigeye do, are those of two tables.
            words = frozenset(re.findall(r"[^\W\d]+", title.casefold()))
            if block is blocks[0]:
                titles.append(words)
            elif words not in titles and any(len(each) == len(words) == len(words & each) + 1 for each in titles):
                goes_on = _GOES_ON.search(title) or names_axis(title) or (is_remark(cells) and not caption)
                if not goes_on:
                    raise _other_table(file, line, title)
            for what, said in {"number": {caption[1]} if caption else set(), **layout.subjects(title)}.items():
                earlier = first.get(what, said)
                if said and block is blocks[0]:
                    first[what] = earlier | said
                elif said and not said & earlier:
                    raise _other_table(file, line, title)


def _other_table(file: InputFile, line: int, title: str) -> InputError:
    return InputError(
        f"{file.label}, line {line}: {quote(title)} starts another table, or states another unit. "
        "Give each table a file or a sheet of its own, or one title if they are parts of one table."
    )
