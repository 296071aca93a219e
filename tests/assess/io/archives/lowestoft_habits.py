"""A simulated stock, written as Lowestoft and SAM files with the habits of real archives."""

import numpy as np

from tests.simulated import simulate

TRUTH = simulate(years=9, ages=6, m=np.tile(np.linspace(0.4, 0.15, 6), (9, 1)))
YEARS = list(range(2000, 2009))
AGES = list(range(1, 7))
# No two are alike, so that a file read in another's role shows.
TABLES = {
    "catch": TRUTH.stock.catch,
    "catch_weight": TRUTH.stock.weight * 1.2,
    "weight": TRUTH.stock.weight,
    "natural_mortality": TRUTH.stock.natural_mortality,
    "maturity": TRUTH.stock.maturity,
    "f_before_spawning": np.full((9, 6), 0.2),
    "m_before_spawning": np.full((9, 6), 0.35),
}
CODES = dict(zip(TABLES, range(2, 9), strict=True))
NAMES = {
    "sam": ["cn", "cw", "sw", "nm", "mo", "pf", "pm"],
    "long": ["canum", "weca", "west", "natmor", "matprop", "fprop", "mprop"],
    "anonymous": ["file_t", "file_u", "file_v", "file_w", "file_x", "file_y", "file_z"],
}
FLEETS = {"Spring": (0.1, 0.3), "Autumn": (0.7, 0.8)}


def _survey(seed):
    values = TRUTH.numbers[:9, :5] * np.random.default_rng(seed).lognormal(-7, 0.2, (9, 5))
    values[seed, seed] = np.nan
    return values


SURVEYS = {"Spring": _survey(1), "Autumn": _survey(2)}


class Writer:
    """Each file takes its own habits from `rng`. Without one, files are tidy."""

    def __init__(self, folder, rng=None):
        self.folder = folder
        self.rng = rng
        folder.mkdir(exist_ok=True)

    def sometimes(self, chance=0.3):
        return self.rng is not None and self.rng.random() < chance

    def pick(self, *options):
        return options[0] if self.rng is None else options[self.rng.integers(len(options))]

    def save(self, name, lines):
        ending = self.pick("\n", "\r\n", "\t\t\r\n")
        text = ending.join(lines) + self.pick(ending, "", ending * 3, ending + "\x1a")
        (self.folder / self.pick(name, name, name.upper())).write_bytes(text.encode(self.pick("utf-8", "utf-8-sig")))

    def rows(self, table, years):
        gap = self.pick(" ", "\t", "  \t", ",")
        missing = self.pick("-1", "NA", "NaN", "-9")
        habit = self.pick("none", "none", "remark", "surplus", "year first", "wrapped")
        lines = []
        for year, row in zip(years, table, strict=True):
            words = [missing if np.isnan(value) else repr(float(value)) for value in row]
            if habit == "wrapped" and len(words) > 3:
                lines += [gap.join(words[:3]), gap.join(words[3:])]
                continue
            before = [str(year)] if habit == "year first" else []
            after = {"remark": [f"#{year}"], "surplus": ["7.5"]}.get(habit, [])
            lines.append(gap.join(before + words + after))
        return lines

    def quantity(self, name, table, code, may_run_on=True):
        years = YEARS
        layout = 1
        if may_run_on and self.sometimes():
            years = [*YEARS, 2009]
            table = np.vstack([table, table[-1]])
        if (table == table[0]).all() and self.sometimes(0.6):
            layout = 3 if (table == table[0, 0]).all() else 2
        values = {1: table, 2: table[:1], 3: table[:1, :1]}[layout]
        title = self.pick("A simulated stock", "", '"Another stock, 1999"', "A stock\n   as in the file of 1999")
        header = [title, f"1 {code}", f"{years[0]} {years[-1]}", "1 6", str(layout)]
        self.save(name, header + self.rows(values, years[: len(values)]))

    def totals(self, name):
        self.save(name, ["Landings", "1 1", "2000 2008", "1 6", "5", *["100"] * 9])

    def tuning(self, name, count="102", scale=1.0):
        lines = [self.pick("Surveys", "Surveys", "Surveys\nas revised"), count]
        for fleet, (start, end) in FLEETS.items():
            effort = self.pick(1.0, 4.0)
            table = np.column_stack([np.full(9, effort), SURVEYS[fleet] * effort * scale])
            if self.sometimes():
                lines.append("")
            lines += [fleet, "2000 2008", f"1 1 {start} {end}", "1 5", *self.rows(table, YEARS)]
        if self.sometimes():
            lines.append("Revised in the spring")
        self.save(name, lines)


def write_fleets(writer, prefix=""):
    """A quarter of the catch at 1.6 times the mean weight, and three quarters at 0.8 times it."""
    for fleet, share, size in (("A", 0.25, 1.6), ("C", 0.75, 0.8)):
        writer.quantity(f"{prefix}cn_{fleet}.dat", TABLES["catch"] * share, 2, may_run_on=False)
        writer.quantity(f"{prefix}cw_{fleet}.dat", TABLES["catch_weight"] * size, 3)


def write_sam(folder, rng=None):
    writer = Writer(folder, rng)
    prefix = writer.pick("", "COD_", "west_")
    by_fleet = writer.sometimes()
    for (role, table), word in zip(TABLES.items(), NAMES["sam"], strict=True):
        if not (by_fleet and word in ("cn", "cw")):
            writer.quantity(f"{prefix}{word}.dat", table, writer.pick(CODES[role], 1, 2, 4), role != "catch")
    for word in ("lf", "lw", "dw", "mo_raw", "cn_A"):
        if writer.sometimes() and not by_fleet:
            writer.quantity(f"{prefix}{word}.dat", TABLES["catch"] / 2, 2)
    if by_fleet:
        write_fleets(writer, prefix)
    writer.tuning(f"{prefix}survey.dat", writer.pick("102", "666", "101", "105"))
    if writer.sometimes():
        writer.tuning(f"{prefix}survey_old.dat", scale=2)
    return folder


def write_lowestoft(folder, rng=None, false_codes=0.0, styles=("long", "sam", "anonymous")):
    writer = Writer(folder, rng)
    style = writer.pick(*styles)
    prefix = writer.pick("", "her-", "cod4", "SOL", "cs.herring run-")
    listed = []
    if not writer.sometimes():
        listed.append(f"{prefix}caton.txt")
        if not writer.sometimes():
            writer.totals(listed[0])
    for (role, table), word in zip(TABLES.items(), NAMES[style], strict=True):
        code = writer.pick(1, 2, 3, 4, 5, 6, 7, 8, 12) if writer.sometimes(false_codes) else CODES[role]
        writer.quantity(f"{prefix}{word}.txt", table, code, role != "catch")
        if style == "anonymous" or not writer.sometimes(0.05):
            listed.append(f"{prefix}{word}.txt")
    listed += writer.pick([], ["*****", "*****"], ["f.txt", "n.txt", "control.txt"])
    tuning = writer.pick("fleet.txt", "survey.dat", f"{prefix}tun.dat")
    writer.tuning(tuning, writer.pick("102", "666"))
    if writer.sometimes():
        writer.tuning(tuning.replace(".", "_old."), scale=2)
    if not writer.sometimes(0.5):
        listed.append(tuning)
    if writer.sometimes():
        rng.shuffle(listed)
    place = writer.pick("", "", "C:\\VPA\\DATA\\", "./data/")
    lines = [name if name.startswith("*") else place + name for name in listed]
    writer.save(writer.pick("index.txt", "stock.idx", "index.low"), [writer.pick("A stock", ""), "1", *lines])
    return folder
