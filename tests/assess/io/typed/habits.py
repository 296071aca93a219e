"""A clean table dressed in the habits of those who type tables from reports.

A dressed table is a list of rows. A cell is text, or a number that is still a number when saved in a workbook.
"""

from dataclasses import dataclass

import pandas as pd
from hypothesis import strategies as st

AGES = [
    ("{}", "{}+"),
    ("Age {}", "Age {}+"),
    ("Age {}", "Age {} and over"),
    ("Age {} (fish)", "Age {}+ (fish)"),
    ("age_{}", "age_{}plus"),
    ("{}", "≥{}"),
    ("{}", ">={}"),
    ("{}", "{} +"),
    ("{}", "+gp"),
    ("{} yr", "{} yr & older"),
    ("{}歳", "{}歳以上"),
    ("{}세", "{}세 이상"),
    ("Edad {}", "Edad {} y más"),
    ("{} ans", "{} ans et plus"),
]
AXES = [("Year", "Age"), ("YEAR", "AGE"), ("Fishing year", "Age (years)"), ("年", "年齢"), ("Año", "Edad")]
TITLES = [
    [],
    ["Table 3. Catch at age, fleets 1-3 (number of fish)"],
    ["SCRS/91/45", "Catch in numbers", "Ages 1 to 15", ""],
    ["表 1 年齢別漁獲尾数"],
]
NOTES = [
    [],
    ["Source: Anon. (1992), table 4"],
    ["", "1991 is provisional, as of 30 June", "Includes 250 t of discards in 1988 and 1989."],
    ["注：1990年は暫定値。"],
]
MARKS = ["*", "**", " (a)", "¹", "†", " a/", "[1]"]


def in_era(year, names, first):
    """The year in the Shōwa or the Heisei era, whose first year is written `first`."""
    if year < 1989:
        return f"{names[0]}{year - 1925}"
    return f"{names[1]}{first if year == 1989 else year - 1988}"


YEARS = {
    "full": lambda year: year,
    "two digits": lambda year: f"{year % 100:02}",
    "season": lambda year: f"{year}/{(year + 1) % 100:02}",
    "long season": lambda year: f"{year}-{year + 1}",
    "suffix": lambda year: f"{year}年",
    "era letter": lambda year: in_era(year, ("S", "H"), "1"),
    "era word": lambda year: in_era(year, ("Showa ", "Heisei "), "1"),
    "era kanji": lambda year: in_era(year, ("昭和", "平成"), "元") + "年",
}


@dataclass(frozen=True)
class Habits:
    years_down: bool
    years: str
    ages: tuple
    axes: tuple
    header: str
    title: list
    notes: list
    total_of_ages: str
    total_of_years: str
    mean: str
    zero: object
    mark: str
    two_blocks: bool


habits = st.builds(
    Habits,
    years_down=st.booleans(),
    years=st.sampled_from(list(YEARS)),
    ages=st.sampled_from(AGES),
    axes=st.sampled_from(AXES),
    header=st.sampled_from(["plain", "both in the corner", "spanning", "spanning, corner above", "own row"]),
    title=st.sampled_from(TITLES),
    notes=st.sampled_from(NOTES),
    total_of_ages=st.sampled_from(["", "Total", "All ages", "Total (fish)", "合計"]),
    total_of_years=st.sampled_from(["", "Total", "Sum", "All years"]),
    mean=st.sampled_from(["", "Mean", "Average", "平均"]),
    zero=st.sampled_from([0, "-", "–", "--"]),
    mark=st.sampled_from(["", *MARKS]),
    two_blocks=st.booleans(),
)


@st.composite
def catches(draw):
    """Catches by year and age, some of which look like years or ages. Two digits below 65 could be Shōwa years."""
    first_year, first_age = draw(st.integers(1965, 1999)), draw(st.integers(0, 3))
    years = range(first_year, first_year + draw(st.integers(4, 9)))
    ages = range(first_age, first_age + draw(st.integers(3, 7)))
    random = draw(st.randoms(use_true_random=True))
    sizes = [(0, 0), (1, 12), (50, 99), (1960, 2010), (100, 999), (1000, 99_999), (1000, 3_000_000)]
    table = pd.DataFrame([[random.randint(*random.choice(sizes)) for _ in ages] for _ in years], years, ages)
    # A year or an age with nothing but dashes may as well be unknown.
    table.iloc[0, :] += 1
    table.iloc[:, 0] += 1
    table.iloc[0, 0] += 10  # it takes the footnote mark, and 10¹ may be a power
    return table


def age_labels(ages, habits):
    plain, plus = habits.ages
    labels = [age if plain == "{}" else plain.format(age) for age in ages[:-1]]
    return [*labels, plus.format(ages[-1])]


def dress(table, habits, planted=None):
    """The rows of the table as typed. `planted` takes the place of the second age in the second year."""
    rows = []
    for year, values in table.iterrows():
        cells = [value or habits.zero for value in values.tolist()]
        rows.append([YEARS[habits.years](year), *cells, int(values.sum())])
    notes = habits.notes
    if habits.mark:
        rows[0][1] = f"{rows[0][1]}{habits.mark}"
        rows[-1][0] = f"{rows[-1][0]}{habits.mark}"
        notes = [f"{habits.mark.strip()} Revised in 1993", *notes]
    if planted is not None:
        rows[1][2] = planted
    with_total = table.assign(total=table.sum(axis=1))
    if habits.total_of_years:
        rows.append([habits.total_of_years, *with_total.sum().tolist()])
    if habits.mean:
        rows.append([habits.mean, *(round(mean) for mean in with_total.mean())])
    header = ["", *age_labels(table.columns.tolist(), habits), habits.total_of_ages]
    blocks = [[header, *rows[:2]], [header, *rows[2:]]] if habits.two_blocks else [[header, *rows]]

    typed = [[line] for line in habits.title]
    for block in blocks:
        if block is not blocks[0]:
            typed.append([""])
        if not habits.total_of_ages:
            block = [row[:-1] for row in block]
        typed += headed(block, habits)
    return typed + [[line] for line in notes]


def headed(block, habits):
    """One block, turned as the typist likes it, with the names of its axes."""
    down, across = habits.axes
    if not habits.years_down:
        down, across = across, down
        block = [list(column) for column in zip(*block, strict=True)]
    (_, *labels), *body = block
    empty = ["" for _ in labels]
    headers = {
        "plain": [[down, *labels]],
        "both in the corner": [[f"{down}/{across}", *labels]],
        "spanning": [["", across, *empty[1:]], [down, *labels]],
        "spanning, corner above": [[down, across, *empty[1:]], ["", *labels]],
        "own row": [[across, *labels], [down, *empty]],
    }
    return headers[habits.header] + body
