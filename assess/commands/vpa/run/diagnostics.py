"""The refit diagnostics as tables and checks."""

import numpy as np
import pandas as pd

from assess.commands.vpa.inputs.model import refuse_unknown_parameters
from assess.commands.vpa.tables.refits import Gauge, failures_check, successes
from assess.results.findings import Findings
from assess.results.result import Check, at_most
from tuning.adapt.method import Adapt
from tuning.model import Fit, Model
from tuning.refits import retrospective as retro
from tuning.refits import robustness
from tuning.refits.members import FitSet, Refitter
from vpa.errors import InputError

LARGEST_RHO = 0.2
LARGEST_INDEX_EFFECT = 0.3
LARGEST_POINT_EFFECT = 0.15
MOST_PROFILES = 12


def retrospective_findings(refitter: Refitter, gauge: Gauge, count: int) -> Findings:
    base, peels = refitter.base, retro.retrospective(refitter, count)
    last = base.model.stock.years[-1]
    rho, with_runaways = (_rho(gauge, fits) for fits in (peels.successes, peels.converged))
    runs = {
        f"{last - peel}{'' if peel in peels.successes else ' (runaway)'}": fit for peel, fit in peels.converged.items()
    }
    listed = [(last - member.label, member.failure, _too_short(base.model, member.label)) for member in peels.members]
    tables = {
        "retrospective": gauge.trajectories({str(last): base, **runs}),
        "retrospective_peels": pd.DataFrame(listed, columns=["last_year", "failure", "indices_too_short"]),
        "mohns_rho": pd.DataFrame({"rho": rho, "rho_with_runaways": with_runaways})
        .rename_axis("quantity")
        .reset_index(),
    }
    checks, sentences = [failures_check("peels", peels, 0)], [f"{len(peels.successes)} of {count} peels succeeded."]
    if peels.converged:
        value = (rho if peels.successes else with_runaways)[gauge.quantity]
        advice = "The last year is revised the same way each time. Look for a change in M, catchability or reporting."
        checks.append(at_most(f"Size of Mohn's rho for {gauge.name}", abs(value), LARGEST_RHO, advice))
        sentences.append(
            f"Mohn's rho for {gauge.name} is {value:+.2f}{'' if peels.successes else ', from the runaways'}."
        )
    return Findings(tables, checks, {"mohns_rho": rho}, sentences) + _hindcast(refitter, peels)


def _rho(gauge: Gauge, peels: dict[int, Fit]) -> dict[str, float]:
    totals = [gauge.totals(fit) for fit in peels.values()]
    return {
        name: retro.mohns_rho(full, [each[name] for each in totals]) for name, full in gauge.totals(gauge.base).items()
    }


def _too_short(model: Model, peel: int) -> str:
    pairs = zip(retro.peeled(model, peel).indices, model.indices, strict=True)
    return ", ".join(short.name for short, full in pairs if short.weight < full.weight)


def _hindcast(refitter: Refitter, peels: FitSet) -> Findings:
    model = refitter.base.model
    ahead = {len(fit.f): retro.next_year(fit, model) for fit in peels.converged.values()}
    points, skills = [], []
    for i, index in enumerate(model.indices):
        predictions = {y: row[i] for y, row in ahead.items() if np.isfinite(row[i])}
        points += [(index.name, model.stock.years[y], index.observed[y], value) for y, value in predictions.items()]
        skills += [(index.name, len(predictions), retro.mase(index, predictions))] * bool(predictions)
    if not skills:
        return Findings()
    table = pd.DataFrame(skills, columns=["index", "predictions", "mase"])
    check = at_most(
        "Median MASE of the indices",
        table["mase"].median(),
        1,
        "Last year's value predicts the indices better than the model.",
    )
    return Findings(
        {"hindcast": pd.DataFrame(points, columns=["index", "year", "observed", "predicted"]), "mase": table}, [check]
    )


def runs_findings(refitter: Refitter) -> Findings:
    fit = refitter.base
    rows = [
        (index.name, int(used.sum()), *robustness.runs_test(residuals[used]))
        for index, used, residuals in zip(fit.model.indices, fit.precision > 0, fit.residuals, strict=True)
        if used.any()
    ]
    table = pd.DataFrame(rows, columns=["index", "values", "runs", "p"])
    patterned = table.loc[table["p"] < 0.05, "index"]
    advice = f"The residuals of {', '.join(patterned[:8])} come in runs, so the bootstrap's intervals are too narrow."
    return Findings({"runs_test": table}, [at_most("Indices that fail the runs test", len(patterned), 0, advice)])


def jitter_findings(refitter: Refitter, gauge: Gauge) -> Findings:
    base, settings = refitter.base, gauge.settings
    if not base.estimated or not settings.diagnostics.jitter:
        return Findings()
    table = gauge.members(
        robustness.jitter(refitter, settings.diagnostics.jitter, settings.run.seed, settings.diagnostics.jitter_sd)
    )
    table.insert(0, "start", np.arange(1, len(table) + 1))
    difference, noticeable = table["objective"] - base.objective, 1e-4 * max(abs(base.objective), 1e-6)
    returned = float((difference.abs() <= noticeable).mean())
    checks = [
        at_most(
            "Jittered starts that find a lower objective",
            (difference < -noticeable).sum(),
            0,
            "The fit is a local minimum. Try other starts.",
        ),
        Check(
            "Share of jittered starts that return to the fit",
            returned,
            0.5,
            returned >= 0.5,
            "The objective has many minima. Estimate fewer parameters.",
        ),
    ]
    return Findings({"jitter": table}, checks)


def leave_out_findings(refitter: Refitter, gauge: Gauge) -> Findings:
    model = refitter.base.model
    indices, points = robustness.without_each_index(refitter), robustness.without_each_point(refitter)
    by_index, by_point = gauge.members(indices), gauge.members(points)
    by_index.insert(0, "left_out", pd.Series([member.label for member in indices.members], dtype=str))
    by_point.insert(0, "index", [model.indices[member.label[0]].name for member in points.members])
    by_point.insert(1, "year", [model.stock.years[member.label[1]] for member in points.members])
    runs = {"All indices": refitter.base, **{f"Without {name}": fit for name, fit in indices.successes.items()}}
    checks = [failures_check("leave-one-out fits", FitSet([*indices.members, *points.members]))]
    for what, table, limit in (("index", by_index, LARGEST_INDEX_EFFECT), ("point", by_point, LARGEST_POINT_EFFECT)):
        effects = successes(table)["level_change"].abs()
        if not effects.empty:
            culprit = " ".join(map(str, table.loc[effects.idxmax()].iloc[: 1 + (what == "point")]))
            checks.append(
                at_most(
                    f"Largest change in {gauge.name} without one {what}",
                    effects.max(),
                    limit,
                    f"The result leans on {culprit}. Check it.",
                )
            )
    return Findings(
        {"without_index": by_index, "without_point": by_point, "without_index_stock": gauge.trajectories(runs)}, checks
    )


def profile_findings(refitter: Refitter, gauge: Gauge) -> Findings:
    base, wanted = refitter.base, gauge.settings.diagnostics.profiles
    adapt = isinstance(base.model.method, Adapt)
    refuse_unknown_parameters(list(wanted), ["M", *["b", *base.values] * adapt], "diagnostics.profiles")
    for name in [name for name, values in wanted.items() if not values or (min(values) <= 0 and name[0] != "b")][:1]:
        raise InputError(f"diagnostics.profiles.{name} needs one or more positive values.")
    if not wanted:
        wanted = {"M": list(base.m.mean() * np.linspace(0.5, 1.5, 11))} if base.m.any() else {}
        wanted |= {"b": list(np.linspace(0.25, 4, 16))} if adapt else {}
        searched = [name for name in base.estimated if name != "b" and not name.startswith("f_ratio_")]
        wanted |= {name: list(base.values[name] * np.geomspace(0.25, 4, 13)) for name in searched[: MOST_PROFILES - 2]}
    frames = [
        gauge.members(robustness.profile(refitter, name, values)).assign(parameter=name, value=values)
        for name, values in wanted.items()
    ]
    if not frames:
        return Findings()
    table = pd.concat(frames)
    return Findings({"profiles": table[["parameter", "value", *table.columns[:-2]]]})
