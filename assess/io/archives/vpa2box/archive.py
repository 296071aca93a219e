"""A VPA-2BOX run as the keys and tables of a study of our own ADAPT."""

import re
from pathlib import Path
from typing import Any

from assess.io.archives.entries import candidates, entry_lines, only_entry, starts_with_number
from assess.io.archives.free_format import beside, open_beside
from assess.io.archives.imported import Archive, Request
from assess.io.archives.vpa2box import numbering as numbered
from assess.io.archives.vpa2box.control_file import Control, read_control
from assess.io.archives.vpa2box.data_file import Data, read_data
from assess.io.archives.vpa2box.indices import CLOSED_FORM_VARIANCE, add_indices
from assess.io.archives.vpa2box.parameter_file import Row, read_parameters
from assess.io.archives.vpa2box.plus_group import averaged, summed
from assess.io.files import InputFile
from vpa.errors import InputError


def read_vpa2box(entry: Path, estimates: Path | None) -> Archive:
    archive = Archive(entry.name, entry.parent, originals=[InputFile.open(entry)])
    control = read_control(archive.originals[0])
    data_file, parameter_file = (open_beside(entry, *control.files[kind]) for kind in ("data", "parameter"))
    archive.originals += [data_file, parameter_file]
    data = read_data(data_file)
    archive.settings = {"title": control.title or entry.name, "stock": _stock(archive, data), "fleets": {}, "index": {}}
    indices = add_indices(archive, control, data)
    names = numbered.parameter_names(control, data, indices)
    rows = read_parameters(parameter_file, len(names))
    add_parameters(archive, control, data, rows, names, parameter_file.name)
    _options(archive, control, data)
    if estimates := estimates or beside(entry, control.files["estimates"][0]):
        archive.originals.append(InputFile.open(estimates))
        values = [row.start for row in read_parameters(archive.originals[-1], len(names))]
        searched = [name for name, setting in archive.settings["parameters"].items() if setting.get("estimate")]
        archive.settings["recorded"] = {"parameters": {name: values[names.index(name)] for name in searched}}
    else:
        archive.notes.append(
            f"The estimates file {control.files['estimates'][0]} is absent. Give --estimates to replay it, or to "
            f"compare."
        )
    return archive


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
    """A link needs two years or more."""
    links: dict[str, Any] = {}
    years, sd, *ages = control.vulnerability
    if years > 1:
        links["vulnerability"] = {"years": int(years), "sd": sd, "ages": [int(age) for age in ages]}
    years, sd = control.recruitment
    if years > 1:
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
    count, *inflate = control.bootstrap
    catch_cv = abs(data.catch_error[1]) if data.catch_error[0] else 0.0
    archive.settings["bootstrap"] = {
        "kind": "parametric" if count < 0 else "residual",
        "inflate": inflate != [0] and count >= 0,
        "catch_cv": catch_cv,
    }
    archive.notes.append(
        "Bounds are hard here, and F is solved exactly; VPA-2BOX penalises the first and stops F at 5."
    )
    if catch_cv:
        archive.notes.append(
            f"The archive's catch error is taken as lognormal with a CV of {catch_cv:g}, in bootstraps only."
        )
    for wanted, flag, what in (
        (abs(count), "--bootstrap", "bootstraps"),
        (control.peels, "--retro", "retrospective peels"),
    ):
        if wanted > 0:
            archive.notes.append(
                f"The control file asks for {wanted:g} {what}. They are run only with {flag} {wanted:g}."
            )


FILE_NAME = re.compile(r"['\"]|[\w.:\\/-]+(\s|$)")


def _is_vpa2box_control(lines: list[str]) -> bool:
    """A title, the names of six files, and the number of stocks."""
    items = [line for line in lines if line and line[0] not in "#!_"]
    if len(items) < 8:
        return False
    names, stocks = items[1:7], items[7]
    if any(map(starts_with_number, names)) or not starts_with_number(stocks):
        return False
    return all(map(FILE_NAME.match, names)) and "." in names[0]


def _entries(path: Path) -> list[Path]:
    return [each for each in candidates(path) if _is_vpa2box_control(entry_lines(each))]


def recognises(path: Path) -> bool:
    return bool(_entries(path))


def read(path: Path, request: Request) -> Archive:
    return read_vpa2box(only_entry(path, _entries(path)), request.estimates)
