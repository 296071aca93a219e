"""Lines whose cells are parted only by spaces, as in a listing or a table pasted from a PDF."""

import re
from collections.abc import Sequence

from assess.io.ages import is_age
from assess.io.labels import is_note, names_axis, summary_kind
from assess.io.layout import is_entry, is_label, is_run, split_words
from assess.io.marks import is_mark, split_mark
from assess.io.numbers import is_blank, is_value
from assess.io.years import is_full_year

_LONGEST_LABEL = 5  # in words, as in "Age 5 years and over"
_WORD = re.compile(r"(?:[^ \t\f\u3000|(]| ?\([^()]*\)|\()+")
_PHRASE = re.compile(r"[^\s|]+(?:[ \xa0][^\s|]+)*")
_LEADER = re.compile(r"\.{4,}|(?:\. ){4,}|…{2,}|[:：](?=\s|$)")


def spaced_cells(line: str) -> list[str]:
    """The words of a line, with those of one label or one marked number kept together."""
    if '"' in line:
        return split_words(line)
    words = [word.strip() for word in _WORD.findall(_without_leaders(line))]
    if all(map(is_value, words)) or not any(map(is_entry, words)):
        return words
    cells: list[str] = []
    while words:
        lengths = range(min(len(words), _LONGEST_LABEL), 1, -1)
        length = next((n for n in lengths if _is_one_cell(words[:n], words[n:], cells)), 1)
        cells.append(" ".join(words[:length]))
        del words[:length]
    # What comes before the first number is one label, such as the name of a fleet.
    first = next((j for j, cell in enumerate(cells) if is_entry(cell)), 0)
    if first > 1 and names_axis(corner := " ".join(cells[:first])):  # Fishing year
        return [corner, *cells[first:]]
    if first > 1 and names_axis(cells[0]) == names_axis(cells[first - 1]):
        return [("/" if names_axis(cells[0]) else " ").join(cells[:first]), *cells[first:]]
    return cells


def by_position(lines: Sequence[str]) -> list[list[str]] | None:
    """The cells of lines in fixed columns, blank where a line has none. None if they do not line up."""
    lines = [_without_leaders(line).expandtabs() for line in lines]
    if not any("  " in line.strip() for line in lines):
        return None
    for pattern in (_PHRASE, _WORD):
        pieces = sorted((*found.span(), i) for i, line in enumerate(lines) for found in pattern.finditer(line))
        columns: list[dict[int, str]] = []
        edge = 0
        for start, end, i in pieces:
            if start >= edge:
                columns.append({})
            if i in columns[-1]:
                break
            columns[-1][i] = lines[i][start:end].strip()
            edge = max(edge, end)
        else:
            if len(columns) > 1 and not any(map(_holds_two_labels, (column.get(0, "") for column in columns))):
                return [[column.get(i, "") for column in columns] for i in range(len(lines))]
    return None


def _without_leaders(line: str) -> str:
    return _LEADER.sub(lambda found: " " * len(found[0]), line)


def _holds_two_labels(cell: str) -> bool:
    return sum(map(is_label, spaced_cells(cell))) > 1


def _is_one_cell(words: Sequence[str], after: Sequence[str], before: Sequence[str]) -> bool:
    joined = " ".join(words)
    repeats_corner = bool(before) and words[-1] == before[0]
    if repeats_corner or any(map(is_blank, words)):
        return False
    if len(words) == 2 and is_entry(words[0]) and split_mark(joined)[1] == words[1]:
        return True
    if summary_kind(words[0]) and not is_entry(words[0]):
        return not any(is_value(word) or summary_kind(word) or is_note(word) for word in words[1:])
    if len(words) == 2 and joined.lower().startswith(("grand total", "sub total")):
        return True
    if words[0].isalpha() and not is_full_year(words[1]) and is_full_year(joined) and all(map(is_mark, words[2:])):
        return True  # Showa 59
    # In "Age 1 2 3" the word heads them all, and in "4 +gp" there are two ages.
    heads_run = names_axis(words[0]) and is_run([words[-1], *after[:1]])
    two_ages = all(map(is_age, words)) and words[-1].lower() not in ("+", "plus")
    return is_age(joined) and not heads_run and not two_ages
