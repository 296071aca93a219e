"""A VPA-2BOX run as the keys and tables of a study of our own ADAPT."""

import re
from pathlib import Path
from typing import Any

from assess.io.archives.entries import candidates, entry_lines, only_entry, starts_with_number
from assess.io.archives.free_format import WORD, beside, open_beside
from assess.io.archives.imported import Archive, Request
from assess.io.archives.vpa2box import numbering as numbered
from assess.io.archives.vpa2box import stored
from assess.io.archives.vpa2box.catchability import declare_changing, name_catchabilities
from assess.io.archives.vpa2box.control_file import Control, read_control
from assess.io.archives.vpa2box.data_file import Data, read_data
from assess.io.archives.vpa2box.indices import CLOSED_FORM_VARIANCE, add_indices
from assess.io.archives.vpa2box.parameter_file import Row, read_parameters
from assess.io.archives.vpa2box.plus_group import averaged, summed
from assess.io.files import InputFile
from vpa.errors import InputError

# The program finds F by halving the range from 1e-7 to 5 until it is under 1e-5 wide, and returns the middle.
BISECTION_FLOOR = 1e-7
LAST_BRACKET = (5 - BISECTION_FLOOR) / 2**19


def read_vpa2box(entry: Path, estimates: Path | None) -> Archive:
    archive = Archive(entry.name, entry.parent)
    control_file = InputFile.open(entry)
    control = read_control(control_file)
    data_file, parameter_file = (open_beside(entry, *control.files[kind]) for kind in ("data", "parameter"))
    archive.use(control_file, "settings")
    archive.use(data_file, "catch at age, biology and indices")
    archive.use(parameter_file, "parameters")
    data = read_data(data_file)
    archive.settings = {"title": control.title or entry.name, "stock": _stock(archive, data), "fleets": {}, "index": {}}
    indices = add_indices(archive, control, data)
    names = _read_parameters(archive, control, data, indices, parameter_file)
    stored.add_estimates(archive, entry, control, names, estimates)
    stored.add_report(archive, entry, control, data)
    stored_peels = stored.add_peels(archive, entry, data)
    _options(archive, control, data)
    _note_refits_not_run(archive, control, stored_peels)
    return archive


def _read_parameters(
    archive: Archive, control: Control, data: Data, indices: dict[int, str], file: InputFile
) -> list[str]:
    """Add them to the study, and return their names by position."""
    names = numbered.parameter_names(control, data, indices)
    q_count = data.index_count * len(data.years) if control.q_is_parameter else 0
    rows = read_parameters(file, len(names) + q_count)
    changing: list[str] = []
    if control.q_is_parameter:
        q_names, changing = name_catchabilities(data, indices, rows, numbered.leaders(rows, file.name))
        names += q_names
    add_parameters(archive, control, data, rows, names, file.name)
    for number, name in indices.items():
        if name in changing:
            declare_changing(archive.settings, data, number, name)
    return names


def _stock(archive: Archive, data: Data) -> dict[str, Any]:
    catch = data.catch.loc[list(data.years)]
    if zeros := int((catch <= 0).sum().sum()):
        archive.notes.append(f"As in VPA-2BOX, each catch of 0 or less becomes 1 fish: there are {zeros}.")
    stock = {
        "catch": archive.table("catch", summed(data, catch.where(catch > 0, 1))),
        "plus_group": True,
        "maturity": data.maturity,
        "spawning_time": "mean" if data.spawning_month < 0 else data.spawning_month / 12,
    }
    if not data.spawning_weights.empty:
        weight = archive.table("weight", averaged(data, data.spawning_weights))
        stock |= {"weight": weight, "biomass_scale": 0.001, "biomass_unit": "t, for weights in kg"}
    return stock


def add_parameters(
    archive: Archive, control: Control, data: Data, rows: list[Row], names: list[str], file: str
) -> None:
    terminal: dict[str, Any] = {}
    for k, (age, row) in enumerate(zip(range(data.ages[0], data.plus_age), rows, strict=False)):
        if numbered.is_ratio(row):
            terminal[str(age)] = {"ratio": row.start, "of": int(row.sd)}
            names[k] = ""
        else:
            terminal[str(age)] = {"survivors" if control.terminal_is_n else "f": max(row.start, numbered.LEAST_F)}
    first_transfer = names.index(f"M_{data.plus_age}") + 1
    for row in rows[first_transfer:][: len(terminal) + 1]:
        if row.start or row.method > 0:
            raise InputError(
                f"{file}, line {row.line}: this run uses transfer between stocks, which tuna-assess does not support."
            )
    parameters = numbered.overrides(rows, names, control.adds_scale, file)
    leader_of = numbered.leaders(rows, file)

    def plain(prefix: str) -> list[float]:
        """The values as a list, taking out of [parameters] those that are simply fixed."""
        positions = [k for k, name in enumerate(names) if name.startswith(prefix)]
        for k in positions:
            if parameters[names[k]].get("estimate") is False:
                del parameters[names[k]]
        return [rows[leader_of[k]].start for k in positions]

    archive.settings["stock"]["natural_mortality"] = plain("M_")
    archive.settings |= {"oldest": {"f_ratio": plain("f_ratio_")}, "terminal": terminal, "parameters": parameters}


def _links(control: Control) -> dict[str, Any]:
    links: dict[str, Any] = {}
    if control.vulnerability:
        years, sd, *ages = control.vulnerability
        links["vulnerability"] = {"years": int(years), "sd": sd, "ages": [int(age) for age in ages]}
    if control.recruitment:
        years, sd = control.recruitment
        links["recruitment"] = {"years": int(years), "sd": sd}
    return links


def _options(archive: Archive, control: Control, data: Data) -> None:
    archive.settings["tuning"] |= {
        "objective": "likelihood",
        "likelihood_constants": False,
        "variance": "estimated" if control.index_error == CLOSED_FORM_VARIANCE else "given",
        "variance_scaler": "add" if control.adds_scale else "multiply",
        "catchability": "parameter" if control.q_is_parameter else "least_squares",
    }
    archive.settings["penalties"] = _links(control)
    archive.settings["model"] = {
        "least_f": BISECTION_FLOOR + LAST_BRACKET / 2,
        "least_f_below": BISECTION_FLOOR + LAST_BRACKET,
    }
    count, *inflate = control.bootstrap
    catch_cv = abs(data.catch_error[1]) if data.catch_error[0] else 0.0
    archive.settings["bootstrap"] = {
        "kind": "parametric" if count < 0 else "residual",
        "inflate": inflate != [0] and count >= 0,
        "catch_cv": catch_cv,
    }
    archive.notes.append(
        "Bounds are hard here, and F is exact above VPA-2BOX's floor. That program penalises bounds and stops F at 5."
    )
    if catch_cv:
        archive.notes.append(
            f"The archive's catch error is taken as lognormal with a CV of {catch_cv:g}, in bootstraps only."
        )


def _note_refits_not_run(archive: Archive, control: Control, stored_peels: int) -> None:
    if bootstraps := int(abs(control.bootstrap[0])):
        archive.notes.append(
            f"The control file asks for {bootstraps} bootstraps. They are run only with --bootstrap {bootstraps}."
        )
    if control.peels > stored_peels:
        archive.notes.append(
            f"The control file asks for {control.peels} retrospective peels. To run them, add --retro {control.peels}."
        )


FILE_NAME = re.compile(r"['\"]|[\w.:\\/-]+(\s|$)")
PEEL_FILE = re.compile(r"minus\d+\.(r|est|spd)", re.IGNORECASE)


def _is_vpa2box_control(lines: list[str]) -> bool:
    """A title, the names of six files, and the number of stocks."""
    items = [line for line in lines if line and line[0] not in "#!_"]
    if len(items) < 8:
        return False
    names, stocks = items[1:7], items[7]
    if any(map(starts_with_number, names)) or not starts_with_number(stocks):
        return False
    return all(map(FILE_NAME.match, names)) and "." in names[0]


def _belongs_to(control: Path, path: Path) -> bool:
    """Whether the control file names this file, or it is one of a retrospective's reports."""
    items = [line for line in entry_lines(control) if line and line[0] not in "#!_"]
    named = [beside(control, WORD.findall(item)[0].strip("'\"")) for item in items[1:6]]
    return path in named or bool(PEEL_FILE.fullmatch(path.name))


def _entries(path: Path) -> list[Path]:
    """The control file that was named, those of a folder, or that of the run to which a file belongs."""
    controls = [each for each in candidates(path) if _is_vpa2box_control(entry_lines(each))]
    if controls or not path.is_file():
        return controls
    return [each for each in _entries(path.parent) if _belongs_to(each, path)]


def recognises(path: Path) -> bool:
    return bool(_entries(path))


def read(path: Path, request: Request) -> Archive:
    if request.choices:
        role = next(iter(request.choices))
        raise InputError(f"A VPA-2BOX run has no choice archive.{role}: its control file names all its files.")
    return read_vpa2box(only_entry(path.parent if path.is_file() else path, _entries(path)), request.estimates)
