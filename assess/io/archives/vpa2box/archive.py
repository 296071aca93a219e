"""A VPA-2BOX run as a study of our own ADAPT."""

from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from assess.io.archives.free_format import beside, open_beside
from assess.io.archives.imported import Import, unique_name
from assess.io.archives.vpa2box import numbering as numbered
from assess.io.archives.vpa2box.data_file import (
    Control,
    Data,
    Definition,
    Row,
    read_control,
    read_data,
    read_parameters,
)
from assess.io.files import InputFile
from assess.studies.study import Study
from vpa.errors import InputError
from vpa.stock import catch_weighted, pool_oldest

CLOSED_FORM_VARIANCE = 999
SELECTIVITIES = {2: "partial_catch", 3: "partial_catch", 4: "mean_partial_catch"}


def import_vpa2box(entry: Path, estimates: Path | None) -> Study:
    job = Import(entry, originals=[InputFile.open(entry)])
    control = read_control(job.originals[0])
    data_file, parameter_file = (open_beside(entry, *control.files[kind]) for kind in ("data", "parameter"))
    job.originals += [data_file, parameter_file]
    data = read_data(data_file)
    job.settings = {"title": control.title or entry.name, "stock": _stock(job, data), "fleets": {}, "index": {}}
    indices = _indices(job, control, data)
    names = numbered.parameter_names(control, data, indices)
    rows = read_parameters(parameter_file, len(names))
    _parameters(job, control, data, rows, names, parameter_file.name)
    _options(job, control, data)
    if estimates := estimates or beside(entry, control.files["estimates"][0]):
        job.originals.append(InputFile.open(estimates))
        values = [row.start for row in read_parameters(job.originals[-1], len(names))]
        searched = [name for name, setting in job.settings["parameters"].items() if setting.get("estimate")]
        job.settings["recorded"] = {"parameters": {name: values[names.index(name)] for name in searched}}
    else:
        job.notes.append(
            f"The estimates file {control.files['estimates'][0]} is absent. Give --estimates to replay it, or to "
            f"compare."
        )
    return job.study()


def _summed(data: Data, table: pd.DataFrame) -> pd.DataFrame:
    ages = range(data.ages[0], data.plus_age + 1)
    return pd.DataFrame(pool_oldest(table.to_numpy(), len(ages)), table.index, ages)


def _averaged(data: Data, table: pd.DataFrame) -> pd.DataFrame:
    """Over the model's years, with ages in the plus group weighted by their catch."""
    ages, catch = range(data.ages[0], data.plus_age + 1), data.catch.loc[list(data.years)].clip(lower=0).to_numpy()
    return pd.DataFrame(catch_weighted(table.reindex(data.years).to_numpy(), catch, len(ages)), data.years, ages)


def _stock(job: Import, data: Data) -> dict[str, Any]:
    catch = data.catch.loc[list(data.years)]
    if zeros := int((catch <= 0).sum().sum()):
        job.notes.append(f"As in VPA-2BOX, each catch of 0 or less becomes 1 fish: there are {zeros}.")
    stock = {
        "catch": job.table("catch", _summed(data, catch.where(catch > 0, 1))),
        "plus_group": True,
        "maturity": data.maturity,
        "spawning_time": "mean" if data.spawning_month < 0 else data.spawning_month / 12,
    }
    if not data.spawning_weights.empty:
        weight = job.table("weight", _averaged(data, data.spawning_weights))
        stock |= {"weight": weight, "biomass_scale": 0.001, "biomass_unit": "t, for weights in kg"}
    return stock


def _rows_of(table: pd.DataFrame, number: int) -> pd.DataFrame:
    return table[table.index.get_level_values("index") == number].droplevel("index")


def _indices(job: Import, control: Control, data: Data) -> dict[int, str]:
    """Add the indices that are in use, and return their names by number."""
    names, series, unused = dict[int, str](), dict[str, pd.Series](), []
    for number, definition in data.definitions.items():
        rows = _rows_of(data.values, number).reindex(data.years)
        values = rows[0].where(rows[0] > 0 if definition.distribution == 1 else rows[0] >= 0)
        if not definition.distribution or values.isna().all():
            unused.append(definition.title or str(number))
            continue
        names[number] = name = unique_name(definition.title, series, f"index_{number}")
        ages = [min(age, data.plus_age) for age in (definition.first_age, definition.last_age)]
        index = {"ages": ages, "timing": "mean" if definition.timing < 0 else definition.timing / 12}
        index |= {
            "residuals": "log" if definition.distribution == 1 else "raw",
            **_selectivity(job, data, number, definition, name),
        }
        if definition.units == 2:
            weights = job.table(f"weight_{number}", _averaged(data, _rows_of(data.index_weights, number)))
            index |= {"measure": "biomass", "weight_at_age": weights}
        mean = np.exp(np.log(values).mean()) if definition.distribution == 1 else values.mean()
        # Scaling changes nothing but q in a lognormal fit, so the values are otherwise left recognisable.
        scale = mean if control.scales_indices and (control.q_is_parameter or definition.distribution == 2) else 1
        series[name] = values / scale
        if control.index_error != CLOSED_FORM_VARIANCE:
            error = rows[1] if control.index_error == 0 else pd.Series(control.index_error, rows.index)
            from_cv = np.sqrt(np.log1p(error**2)) if definition.distribution == 1 else error * series[name]
            index["sd"], series[f"{name}_sd"] = f"{name}_sd", from_cv.where(error > 0, -error).where(values.notna())
        job.settings["index"][name] = index
    if unused:
        job.notes.append(f"Switched off or empty in the archive, and not imported: {', '.join(unused)}.")
    job.settings["tuning"] = {"file": job.table("indices", pd.DataFrame(series))} if series else {}
    return names


def _selectivity(job: Import, data: Data, number: int, definition: Definition, name: str) -> dict[str, Any]:
    given = _rows_of(data.selectivity, number)
    if definition.selectivity == 1:
        flat = given.empty
        return {} if flat else {"selectivity": job.table(f"selectivity_{number}", _averaged(data, given).fillna(1))}
    given, oldest = given.reindex(data.years).fillna(0).clip(lower=0), data.ages[-1]
    stand_in = 0.001 * given.loc[:, definition.first_age :].mean(axis=1)
    if ((given[oldest] == 0) & (stand_in > 0)).any() and definition.last_age >= data.plus_age:
        job.notes.append(f"As in VPA-2BOX, a plus-group partial catch of 0 in {name} becomes 0.001 of its row's mean.")
    given[oldest] = given[oldest].where(given[oldest] > 0, stand_in)
    if definition.selectivity == 2:
        given *= data.catch.where(data.catch > 0, 1).reindex(data.years)
    job.settings["fleets"][name] = job.table(f"partial_catch_{number}", _summed(data, given))
    return {"selectivity": SELECTIVITIES[definition.selectivity], "fleet": name}


def _parameters(job: Import, control: Control, data: Data, rows: list[Row], names: list[str], file: str) -> None:
    terminal: dict[str, Any] = {}
    for k, (age, row) in enumerate(zip(range(data.ages[0], data.plus_age), rows, strict=False)):
        if numbered.is_ratio(row):
            terminal[str(age)], names[k] = {"ratio": row.start, "of": int(row.sd)}, ""
        else:
            terminal[str(age)] = {"survivors" if control.terminal_is_n else "f": max(row.start, 1e-6)}
    first_transfer = names.index(f"M_{data.plus_age}") + 1
    for row in [row for row in rows[first_transfer:][: len(terminal) + 1] if row.start or row.method > 0][:1]:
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

    job.settings["stock"]["natural_mortality"] = plain("M_")
    job.settings |= {"oldest": {"f_ratio": plain("f_ratio_")}, "terminal": terminal, "parameters": parameters}


def _options(job: Import, control: Control, data: Data) -> None:
    job.settings["tuning"] |= {
        "objective": "likelihood",
        "likelihood_constants": False,
        "variance": "estimated" if control.index_error == CLOSED_FORM_VARIANCE else "given",
        "variance_scaler": "add" if control.adds_scale else "multiply",
        "catchability": "parameter" if control.q_is_parameter else "least_squares",
    }
    years, sd, *ages = control.vulnerability
    penalties = (
        {"vulnerability": {"years": int(years), "sd": sd, "ages": [int(age) for age in ages]}} if years > 1 else {}
    )
    years, sd = control.recruitment
    job.settings["penalties"] = penalties | ({"recruitment": {"years": int(years), "sd": sd}} if years > 1 else {})
    count, *inflate = control.bootstrap
    catch_cv = abs(data.catch_error[1]) if data.catch_error[0] else 0.0
    job.settings["bootstrap"] = {
        "kind": "parametric" if count < 0 else "residual",
        "inflate": inflate != [0] and count >= 0,
        "catch_cv": catch_cv,
    }
    job.notes.append("Bounds are hard here, and F is solved exactly; VPA-2BOX penalises the first and stops F at 5.")
    if catch_cv:
        job.notes.append(
            f"The archive's catch error is taken as lognormal with a CV of {catch_cv:g}, in bootstraps only."
        )
    for wanted, flag, what in (
        (abs(count), "--bootstrap", "bootstraps"),
        (control.peels, "--retro", "retrospective peels"),
    ):
        if wanted > 0:
            job.notes.append(f"The control file asks for {wanted:g} {what}. They are run only with {flag} {wanted:g}.")
