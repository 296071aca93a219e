"""The results that lie beside a run: its estimates, its report, and the reports of its retrospective peels."""

from pathlib import Path
from typing import Any

from assess.io.archives.free_format import beside
from assess.io.archives.imported import Archive
from assess.io.archives.vpa2box.control_file import Control
from assess.io.archives.vpa2box.data_file import Data
from assess.io.archives.vpa2box.parameter_file import read_parameters
from assess.io.archives.vpa2box.report_file import Report, read_report
from assess.io.files import InputFile
from vpa.errors import InputError

MOST_PEELS = 20


def add_estimates(archive: Archive, entry: Path, control: Control, names: list[str], given: Path | None) -> None:
    """A file that the user gave must be readable; one that merely lies beside the run need not be."""
    path = given or beside(entry, control.files["estimates"][0])
    if path is None:
        archive.notes.append(
            f"The estimates file {control.files['estimates'][0]} is absent. Give --estimates to replay it, or to "
            f"compare."
        )
        return
    try:
        file = InputFile.open(path)
        values = [row.start for row in read_parameters(file, len(names))]
    except InputError as error:
        if given:
            raise
        archive.passed_over.append((path.name, str(error)))
        return
    archive.use(file, "stored estimates")
    searched = [name for name, setting in archive.settings["parameters"].items() if setting.get("estimate")]
    _recorded(archive)["parameters"] = {name: values[names.index(name)] for name in searched}


def add_report(archive: Archive, entry: Path, control: Control, data: Data) -> None:
    """Assessors who run a retrospective often rename the whole run's report MINUS0.R, to go with the peels'."""
    path = beside(entry, control.files["report"][0]) or beside(entry, "MINUS0.R")
    report = _report(archive, path, data, 0)
    if report is None:
        return
    recorded = _recorded(archive)
    recorded["objective"] = report.objective
    recorded["fishing_mortality"] = archive.table("stored_f", report.fishing_mortality)
    if not report.numbers.empty:
        recorded["numbers"] = archive.table("stored_numbers", report.numbers)


def add_peels(archive: Archive, entry: Path, data: Data) -> int:
    """Record the objectives of the stored peels, and return their number."""
    objectives = []
    for peel in range(1, MOST_PEELS + 1):
        report = _report(archive, beside(entry, f"MINUS{peel}.R"), data, peel)
        if report is None:
            break
        objectives.append(report.objective)
    if objectives:
        _recorded(archive)["peel_objectives"] = objectives
        archive.settings["diagnostics"] = {"fewest_values": 1}  # like the stored peels, which drop no short index
    return len(objectives)


def _recorded(archive: Archive) -> dict[str, Any]:
    recorded: dict[str, Any] = archive.settings.setdefault("recorded", {})
    return recorded


def _report(archive: Archive, path: Path | None, data: Data, peel: int) -> Report | None:
    """None if it is absent, cannot be read, or is left from a run of other years or ages."""
    if path is None:
        return None
    try:
        file = InputFile.open(path)
        report = read_report(file)
    except InputError as error:
        archive.passed_over.append((path.name, str(error)))
        return None
    f = report.fishing_mortality
    span = (f.index[0], f.index[-1], f.columns[0], f.columns[-1])
    if span != (data.years[0], data.years[-1] - peel, data.ages[0], data.plus_age):
        archive.passed_over.append((path.name, "its results are for other years or ages"))
        return None
    archive.use(file, "stored peel" if peel else "stored results")
    return report
