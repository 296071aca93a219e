"""The year, period and stratum of each row."""

import pandas as pd

from assess.commands.slice.inputs.fleet_rows import FleetRows
from assess.io.rows import refuse_rows, whole_numbers

PERIODS = {"month": 12, "last_month": 12, "quarter": 4, "season": 12, "time_period": 19}  # and the last of each
# The ICCAT numbers the months 1-12, the quarters 13-16, the year 17 and its halves 18 and 19.
ICCAT_MONTHS = {month: (month, month) for month in range(1, 13)}
ICCAT_MONTHS |= {13: (1, 3), 14: (4, 6), 15: (7, 9), 16: (10, 12), 17: (1, 12), 18: (1, 6), 19: (7, 12)}


def read_strata(rows: FleetRows, strata: list[str]) -> pd.DataFrame:
    """Samples that span several months have a first_month and a last_month in place of a month."""
    table = pd.DataFrame({"year": rows.years()})
    for name, last in PERIODS.items():
        position = rows.find(name)
        if position is not None:
            in_words = name in ("month", "quarter") and any(cell[:1].isalpha() for cell in set(rows.cells(position)))
            table[name] = rows.period(name, name) if in_words else rows.numbers(position)
            table = whole_numbers(rows.file, table, [name])
            outside = ~table[name].between(1, last)
            refuse_rows(rows.file, table, outside, f"{name} is {{{name}}}; it counts from 1 to {last}.")
    if rows.find("date") is not None and list(table) == ["year"]:
        table["month"] = rows.period("month", "date").astype("int64")
    if "time_period" in table:
        codes = table.pop("time_period")
        table["month"] = codes.map(lambda code: ICCAT_MONTHS[code][0])
        table["last_month"] = codes.map(lambda code: ICCAT_MONTHS[code][1])
    if "month" in table:
        table = _with_quarters(rows, table)
    for name in strata:
        if name not in PERIODS and name != "year":
            position = rows.require(name, even_ignored=True)
            rows.refuse_blanks(position)
            table[name] = rows.labels(position)
    return table


def _with_quarters(rows: FleetRows, table: pd.DataFrame) -> pd.DataFrame:
    table["quarter"] = (table["month"] + 2) // 3
    if "last_month" not in table:
        return table
    backwards = table["last_month"] < table["month"]
    refuse_rows(rows.file, table, backwards, "the months run from {month} back to {last_month}. Keep to one year.")
    if (table["last_month"] == table["month"]).all():
        return table.drop(columns="last_month")
    if ((table["last_month"] + 2) // 3 != table["quarter"]).any():
        table = table.drop(columns="quarter")
    return table.rename(columns={"month": "first_month"})
