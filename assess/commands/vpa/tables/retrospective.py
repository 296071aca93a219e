"""A retrospective analysis as tables: the peels, Mohn's rho and the hindcast of the indices."""

import numpy as np
import pandas as pd

from assess.commands.vpa.tables.refits import Gauge, trajectories_table
from tuning.model import Fit, Model
from tuning.refits import hindcast, retrospective
from tuning.refits.members import FitSet
from tuning.refits.retrospective import Peeling


def rho_by_quantity(peels: dict[int, Fit], gauge: Gauge) -> dict[str, float]:
    peeled_totals = [gauge.totals(fit) for fit in peels.values()]
    rho = {}
    for name, full in gauge.totals(gauge.base).items():
        rho[name] = retrospective.mohns_rho(full, [totals[name] for totals in peeled_totals])
    return rho


def rho_table(rho: dict[str, float], with_runaways: dict[str, float]) -> pd.DataFrame:
    return pd.DataFrame({"rho": rho, "rho_with_runaways": with_runaways}).rename_axis("quantity").reset_index()


def peeled_stock_table(peels: FitSet, gauge: Gauge) -> pd.DataFrame:
    """The base fit and each peel that converged, named by its last year."""
    last_year = gauge.base.model.stock.years[-1]
    runs = {str(last_year): gauge.base}
    for peel, fit in peels.converged.items():
        label = str(last_year - peel)
        if peel not in peels.successes:
            label += " (runaway)"
        runs[label] = fit
    return trajectories_table(runs, gauge)


def peels_table(peels: FitSet, model: Model, peeling: Peeling, recorded_objectives: list[float]) -> pd.DataFrame:
    """One row a peel. The original assessment's objectives, where known, stand beside ours."""
    last_year = model.stock.years[-1]
    rows = [(last_year - peel.label, peel.failure, _too_short(model, peel.label, peeling)) for peel in peels.members]
    table = pd.DataFrame(rows, columns=["last_year", "failure", "indices_too_short"])
    table["objective"] = [peel.fit.objective if peel.fit else np.nan for peel in peels.members]
    if recorded_objectives:
        table["recorded_objective"] = pd.Series(recorded_objectives, dtype=float)
        table["difference"] = table["objective"] - table["recorded_objective"]
    return table


def hindcast_tables(peels: FitSet, model: Model, keep_lags: bool) -> dict[str, pd.DataFrame]:
    """Each peel's prediction of the indices a year ahead, and its skill. No tables if nothing can be predicted."""
    ahead = [
        (hindcast.first_unseen_rows(fit, model, keep_lags), hindcast.next_year(fit, model, keep_lags))
        for fit in peels.converged.values()
    ]
    points = []
    skills = []
    for i, index in enumerate(model.indices):
        predictions = {rows[i]: predicted[i] for rows, predicted in ahead if np.isfinite(predicted[i])}
        for y, value in predictions.items():
            points.append((index.name, model.index_years[y], index.observed[y], value))
        if predictions:
            skills.append((index.name, len(predictions), hindcast.mase(index, predictions)))
    if not skills:
        return {}
    return {
        "hindcast": pd.DataFrame(points, columns=["index", "year", "observed", "predicted"]),
        "mase": pd.DataFrame(skills, columns=["index", "predictions", "mase"]),
    }


def _too_short(model: Model, peel: int, peeling: Peeling) -> str:
    """The indices that lose their weight in this peel."""
    pairs = zip(retrospective.peeled(model, peel, peeling).indices, model.indices, strict=True)
    return ", ".join(short.name for short, full in pairs if short.weight < full.weight)
