"""A published table of records, read a column at a time, so that only the rows and columns in use are judged."""

import re
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from assess.io import dates, workbook
from assess.io.cells import Grid, read_grid
from assess.io.files import InputFile
from assess.io.labels import YEAR_WORDS, Where, normalise, quote, split_brackets
from assess.io.levels import level
from assess.io.numbers import NumberReader, is_blank, is_number
from assess.io.positions import Axis, axis_named, written_degrees
from assess.io.years import parse_years
from vpa.errors import InputError

ALIASES = {
    "year": [*sorted(YEAR_WORDS), "YearC"],
    "month": ["mm", "mon", "mes", "mois", "月", "MonthStart", "TimePeriodID"],
    "quarter": ["qtr", "qq", "trimestre"],
    "date": ["set_date", "date_set", "fishing_date", "logdate", "datetime", "time_start", "fecha", "日付", "年月日"],
    "lat": ["latitude", "lat_short", "LatC5", "LatC1", "latd", "lat5", "lat1", "緯度"],
    "lon": ["longitude", "long", "lon_short", "LonC5", "LonC1", "lond", "lon5", "lon1", "経度"],
}
PERIODS = ("year", "month", "quarter")
ICCAT_QUARTERS = {13: 1, 14: 2, 15: 3, 16: 4}  # in TimePeriodID, after the months

PLAIN_UNITS = ("fish", "n", "no", "no.", "number", "numbers", "kg", "t", "mt", "tonnes")

_QUARTER = re.compile(r"q([1-4])|([1-4])q")


@dataclass
class RecordTable:
    """The rows still kept. Columns come indexed by line number, with NaN for a blank."""

    file: InputFile
    grid: Grid
    rows: NDArray[np.int64]
    renamed: dict[str, str]  # the header that the study gives for a name
    aliases: Mapping[str, Sequence[str]]
    date_order: str | None
    notes: list[str] = field(default_factory=list)
    literal: set[tuple[str, str]] = field(default_factory=set)  # headers, and labels of theirs that are not blanks
    _numbers_read: dict[str, pd.Series] = field(default_factory=dict, init=False)

    @classmethod
    def open(
        cls,
        file: InputFile,
        columns: Mapping[str, str] | None = None,
        date_order: str | None = None,
        *,
        aliases: Mapping[str, Sequence[str]] | None = None,
        needed: Sequence[str] = (),
    ) -> "RecordTable":
        """Of several sheets, read the one with a year or a date, or else the one that also has what is `needed`."""
        renamed = {normalise(name): header for name, header in (columns or {}).items()}

        def read(source: InputFile, head_only: bool) -> RecordTable:
            grid = read_grid(source, head_only=head_only)
            return cls(source, grid, np.arange(len(grid.lines)), renamed, {**ALIASES, **(aliases or {})}, date_order)

        sheets = workbook.sheet_names(file) if workbook.is_workbook(file) and file.sheet is None else []
        if len(sheets) < 2:
            return read(file, head_only=False)
        heads = []
        for sheet in sheets:
            with suppress(InputError):  # a sheet of notes need not be a table
                head = read(replace(file, sheet=sheet), head_only=True)
                if head.has("year") or head.has("date"):
                    heads.append(head)
        if len(heads) > 1:
            heads = [head for head in heads if all(map(head.has, needed))]
        table = read(heads[0].file if len(heads) == 1 else file, head_only=False)
        others = ", ".join(sheet for sheet in sheets if sheet != table.file.sheet)
        table.note(f"The records are those of the sheet {table.file.sheet}. Not read: {others}.")
        return table

    @property
    def lines(self) -> pd.Index:
        return pd.Index(self.grid.lines[self.rows], name="line")

    def keep(self, kept: pd.Series) -> None:
        self.rows = self.rows[kept.to_numpy()]
        self._numbers_read = {name: values[kept.to_numpy()] for name, values in self._numbers_read.items()}

    def whole(self) -> "RecordTable":
        """The table with the rows that were dropped."""
        return replace(self, rows=np.arange(len(self.grid.lines)), notes=[])

    def note(self, sentence: str) -> None:
        if sentence not in self.notes:
            self.notes.append(sentence)

    def has(self, name: str) -> bool:
        return bool(self._matches(name))

    def header(self, name: str) -> str:
        """A column's header as written, on one line."""
        return " ".join(self.grid.header[self._position(name)].split())

    def refuse(self, name: str, bad: pd.Series, problem: str) -> None:
        """Refuse the first bad row. `problem` follows the cell of this column, as in "is not a month"."""
        if bad.any():
            row = int(bad.to_numpy().argmax())
            raise InputError(f"{self._place(name, row)}: {quote(self._cells(name)[row])} {problem}")

    def labels(self, name: str) -> pd.Series:
        """Labels as written. Spellings of one whole number, such as 4 and 04, take the first of them."""
        codes, cells, _ = self._distinct(name)
        first_spelling: dict[str, str] = {}
        labels: list[str | None] = []
        header = self.header(name)
        for cell in map(str.strip, cells):
            is_missing = is_blank(cell) and (header, cell) not in self.literal
            label = None if is_missing else first_spelling.setdefault(level(cell), cell)
            if label not in (None, cell):
                self.note(f"In the column {header}, spellings of one label, such as 4 and 04, are merged.")
            labels.append(label)
        return pd.Series(pd.Categorical(labels).take(codes), self.lines)

    def numbers(self, name: str) -> pd.Series:
        """Numbers. Year, month and quarter may come from a date, and positions may have hemispheres."""
        if name not in self._numbers_read:
            self._numbers_read[name] = self._read_numbers(name)
        return self._numbers_read[name].copy(deep=False)

    def _read_numbers(self, name: str) -> pd.Series:
        if name == "year":
            return self._years()
        if name == "month":
            return self._months()
        if name == "quarter":
            return self._quarters()
        if axis := axis_named(name):
            return self._degrees(name, axis)
        return self._plain(name)

    def _plain(self, name: str) -> pd.Series:
        return pd.Series(self.grid.numbers.read(self._cells(name), lambda row: self._place(name, row)), self.lines)

    @property
    def _unmarked(self) -> NumberReader:
        """For columns in which a letter is no footnote, as in 35E."""
        return replace(self.grid.numbers, note=None)

    def _degrees(self, name: str, axis: Axis) -> pd.Series:
        with suppress(InputError):  # plain numbers are much the quickest to read
            return pd.Series(self._unmarked.read(self._cells(name), lambda row: self._place(name, row)), self.lines)
        return self._words_or_numbers(name, lambda cell: None if is_number(cell) else written_degrees(cell, axis))

    def _words_or_numbers(self, name: str, value_of: Callable[[str], float | None]) -> pd.Series:
        """The value that `value_of` gives a cell, or where it gives none, the cell's number."""
        codes, cells, where = self._distinct(name)
        values = np.array([value_of(cell) for cell in cells], dtype=np.float64)
        others = np.flatnonzero(np.isnan(values))
        values[others] = self._unmarked.read([cells[i] for i in others], lambda i: where(others[i]))
        return pd.Series(values[codes], self.lines)

    def _is_from_date(self, name: str) -> bool:
        """A date that the study names comes before a column that it does not."""
        if name in self.renamed:
            return self.renamed[name] == self.renamed.get("date")
        return "date" in self.renamed or (self.has("date") and not self.has(name))

    def _years(self) -> pd.Series:
        if self._is_from_date("year"):
            return self._date_part("year")
        codes, cells, where = self._distinct("year")
        written = [i for i, cell in enumerate(cells) if not is_blank(cell)]
        if written and dates.is_written_date(cells[written[0]]):
            raise InputError(
                f"{where(written[0])}: found the date {quote(cells[written[0]])} where a year should be. "
                f'Set columns.date = "{self.header("year")}".'
            )
        years = np.full(len(cells), np.nan)
        years[written] = parse_years([cells[i] for i in written], lambda i: where(written[i]), self.file.note)
        return pd.Series(years[codes], self.lines)

    def _months(self) -> pd.Series:
        if self._is_from_date("month"):
            return self._date_part("month")
        months = self._words_or_numbers("month", dates.month_number)
        self._refuse_longer_periods(months, "month")
        return self._counted("month", months, 12)

    def _quarters(self) -> pd.Series:
        if self._is_from_date("quarter") and self._is_from_date("month"):
            return (self._date_part("month") + 2) // 3
        if self.has("quarter") or "quarter" in self.renamed or not self.has("month"):
            return self._counted("quarter", self._words_or_numbers("quarter", _quarter_number), 4)
        months = self._words_or_numbers("month", dates.month_number)
        self._refuse_longer_periods(months, "quarter")
        if normalise(self.header("month")) == "timeperiodid":
            months = months.replace({period: 3 * quarter for period, quarter in ICCAT_QUARTERS.items()})
        return (self._counted("month", months, 12) + 2) // 3

    def _refuse_longer_periods(self, months: pd.Series, period: str) -> None:
        """The ICCAT and the IOTC put records of whole quarters and years among the monthly ones."""
        header = normalise(self.header("month"))
        problem = f"marks a record of more than one {period}. Leave the {period} out of the study, or keep the others"
        if header == "timeperiodid":
            last = 12 if period == "month" else max(ICCAT_QUARTERS)
            self.refuse("month", months > last, f'{problem} with select.TimePeriodID = "1-{last}".')
        if header == "monthstart" and self.has("MonthEnd"):
            length = 1 if period == "month" else 3
            is_longer = ((self._plain("MonthEnd") - 1) // length - (months - 1) // length).abs() > 0
            self.refuse("MonthEnd", is_longer, f"{problem} with select.months_covered = 1.")

    def _counted(self, name: str, values: pd.Series, most: int) -> pd.Series:
        is_outside = values.notna() & ~values.isin(range(1, most + 1))
        self.refuse(name, is_outside, f"is not a {name}, which counts from 1 to {most}. Correct it.")
        return values

    def _date_part(self, part: str) -> pd.Series:
        codes, days = dates.distinct_days(self._cells("date"))
        order = self.date_order or dates.order_shown(days)
        if order is None and len(self.rows) < len(self.grid.lines):  # the rows left out may show it
            order = dates.order_shown(dates.distinct_days(self.whole()._cells("date"))[1])
        parsed = dates.parse_dates(days, order, self._first_place("date", codes), year_only=part == "year")
        read_as = f", read {order.replace('_', ' ')}" if order else ""
        if any(map(dates.is_day_count, days)):
            read_as += ", with numbers taken for a spreadsheet's days since 1900"
        self.note(f"Periods come from the dates in the column {self.header('date')}{read_as}.")
        values = np.array([getattr(day, part) if day else np.nan for day in parsed], dtype=np.float64)
        return pd.Series(values[codes], self.lines)

    def _matches(self, name: str) -> list[int]:
        """The columns that could bear a name: its own comes before an alias, and punctuation is ignored last."""
        renamed = self.renamed.get(normalise(name))
        spellings = [renamed] if renamed else [name, *self.aliases.get(name, ())]
        for simplify in (str.strip, normalise, _letters_and_digits):
            header = [simplify(cell) for cell in self.grid.header]
            is_exact = simplify is str.strip
            if is_exact and not renamed:
                continue
            for spelling in spellings:
                if found := [j for j, cell in enumerate(header) if cell and cell == simplify(spelling)]:
                    return found
        if name == "catch" and not renamed:  # whose unit, as in Catch (fish), changes no trend
            return [j for j, cell in enumerate(self.grid.header) if _is_name_with_unit(cell, name)]
        return []

    def _position(self, name: str) -> int:
        found = self._matches(name)
        if len(found) > 1:
            first, second = (quote(self.grid.header[j]) for j in found[:2])
            raise InputError(
                f"{self.grid.at_header()}: both {first} and {second} could be the column {name!r}. "
                "Rename or remove one."
            )
        if found:
            return found[0]
        headers = ", ".join(" ".join(cell.split()) for cell in self.grid.header if cell)
        from_date = ", or columns.date to take it from a date" if name in PERIODS else ""
        raise InputError(
            f"{self.file.label} has no column {self.renamed.get(normalise(name), name)}; it has {headers}. "
            f"If it has another name, set columns.{name}{from_date}."
        )

    def _cells(self, name: str) -> list[str]:
        cells = self.grid.column(self._position(name))
        return cells if len(self.rows) == len(cells) else [cells[row] for row in self.rows.tolist()]

    def _distinct(self, name: str) -> tuple[NDArray[np.intp], list[str], Where]:
        """Each row's code, the distinct cells, and the place where each of those first stands."""
        codes, cells = pd.factorize(np.array(self._cells(name), dtype=object))
        return codes, list(cells), self._first_place(name, codes)

    def _first_place(self, name: str, codes: NDArray[np.intp]) -> Where:
        return lambda i: self._place(name, int(np.argmax(codes == i)))

    def _place(self, name: str, row: int) -> str:
        return f"{self.grid.at_row(self.rows[row])}, column {quote(self.header(name))}"


def _is_name_with_unit(header: str, name: str) -> bool:
    bare, unit = split_brackets(normalise(header))
    return bare == name and unit in PLAIN_UNITS


def _letters_and_digits(name: str) -> str:
    return re.sub(r"\W", "", normalise(name))


def _quarter_number(cell: str) -> float | None:
    found = _QUARTER.fullmatch(normalise(cell))
    return float(found[1] or found[2]) if found else None
