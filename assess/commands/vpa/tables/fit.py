"""A fitted VPA as tables: step 8 of Miyabe (1991), and the stock's yearly totals."""

import numpy as np
import pandas as pd

from assess.commands.vpa.inputs.ages import age_columns, mean_f_columns, status_columns
from assess.commands.vpa.schema.stock import StockSection
from tuning.adapt.random_walk import yearly_q_name
from tuning.adapt.uncertainty import Uncertainty
from tuning.adapt.weights import sums_of_squares
from tuning.model import Fit
from vpa.arrays import Floats
from vpa.stock import Stock


def by_age(stock: Stock, values: Floats) -> pd.DataFrame:
    """Years, which may run one past the catches, by ages."""
    return pd.DataFrame(values, stock.years[0] + np.arange(len(values)), stock.ages)


def numbers_by_age(fit: Fit) -> pd.DataFrame:
    """N, with one more age where the numbers beyond the oldest are a parameter of the model."""
    stock = fit.model.stock
    numbers = by_age(stock, fit.numbers)
    beyond = stock.ages[-1] + 1
    if f"N_{beyond}" in fit.values and not stock.plus_group:
        survivors = fit.numbers[:-1, -1] * np.exp(-fit.f[:, -1] - fit.m[:, -1])
        numbers[beyond] = [fit.values[f"N_{beyond}"], *survivors]
    return numbers


def with_year_column(stock: Stock, table: pd.DataFrame) -> pd.DataFrame:
    labels = dict(zip(stock.ages, stock.age_labels, strict=True))
    return table.rename(columns=lambda age: labels.get(age, str(age))).rename_axis("year").reset_index()


def describe_ages(stock: Stock, columns: slice) -> str:
    """As a study writes them: "3", "3-5" or "8+"."""
    labels = stock.age_labels[columns]
    if labels[-1].endswith("+"):
        return labels[0].rstrip("+") + "+"
    return labels[0] if len(labels) == 1 else f"{labels[0]}-{labels[-1]}"


def yearly_totals(fit: Fit, section: StockSection) -> dict[str, Floats]:
    """Biomass is at 1 January. Totals that need weights or maturity are NaN without them."""
    stock = fit.model.stock
    numbers = fit.numbers[:-1]
    return {
        "numbers": numbers[:, status_columns(stock, section, clip=True)].sum(axis=1),
        "biomass": (numbers * stock.weight).sum(axis=1),
        "spawning_biomass": fit.spawning_biomass,
        "recruitment": fit.recruitment,
        "mean_f": fit.f[:, mean_f_columns(stock, section, clip=True)].mean(axis=1),
        "catch_weight": (stock.catch * stock.catch_weight).sum(axis=1),
    }


def stock_table(fit: Fit, section: StockSection) -> pd.DataFrame:
    return pd.DataFrame({"year": fit.model.stock.years, **yearly_totals(fit, section)})


def index_fit_table(fit: Fit) -> pd.DataFrame:
    """Each index over the span of its data."""
    frames = []
    years = fit.model.index_years
    for i, index in enumerate(fit.model.indices):
        covered = np.flatnonzero(index.has_value if index.mean_one_years is None else index.mean_one_years)
        covered_rows = slice(covered[0], covered[-1] + 1) if len(covered) else slice(0)
        columns = {
            "index": index.name,
            "year": years,
            "observed": index.observed,
            "predicted": fit.predicted[i],
            "residual": fit.residuals[i],
            "weight": fit.precision[i],
            "weighted_residual": np.where(fit.precision[i] > 0, fit.residuals[i] * np.sqrt(fit.precision[i]), np.nan),
        }
        if index.catchability == "random_walk" and fit.precision[i].any():
            columns["q"] = [fit.values.get(yearly_q_name(index.name, year), np.nan) for year in years]
        frames.append(pd.DataFrame(columns).iloc[covered_rows])
    return pd.concat(frames)


def index_table(fit: Fit) -> pd.DataFrame:
    stock = fit.model.stock
    squares = sums_of_squares(fit)
    rows = []
    for i, index in enumerate((fit.settled or fit.model).indices):
        used = fit.precision[i] > 0
        rows.append(
            {
                "index": index.name,
                "ages": describe_ages(stock, age_columns(stock, list(index.ages), index.name)),
                "measure": "numbers" if index.weight_at_age is None else "biomass",
                "residuals": index.residuals,
                "values_used": int(used.sum()),
                "weight": float(index.weight),
                "q": fit.values.get(f"q_{index.name}", np.nan) if used.any() else np.nan,
                "b": fit.values.get(f"b_{index.name}", 1.0),
                "rms_residual": np.sqrt(np.mean(fit.residuals[i, used] ** 2)) if used.any() else np.nan,
                "sum_of_squares": squares[i],
                "share": squares[i] / squares.sum() if squares.sum() > 0 else np.nan,
            }
        )
    return pd.DataFrame(rows)


def parameter_tables(fit: Fit, errors: Uncertainty) -> dict[str, pd.DataFrame]:
    names = list(errors.names)
    estimates = np.array([fit.values[name] for name in names])
    parameters = {
        "name": names,
        "estimate": estimates,
        "standard_error": errors.standard_error,
        "cv": errors.standard_error / np.abs(estimates),
        "on_bound": [name in fit.at_bounds for name in names],
    }
    correlations = pd.DataFrame(errors.correlation, names, names).rename_axis("name").reset_index()
    return {"parameters": pd.DataFrame(parameters), "correlations": correlations}


def fit_tables(fit: Fit, section: StockSection) -> dict[str, pd.DataFrame]:
    stock = fit.model.stock
    tables = {
        "numbers": with_year_column(stock, numbers_by_age(fit)),
        "fishing_mortality": with_year_column(stock, by_age(stock, fit.f)),
        "catch": with_year_column(stock, by_age(stock, stock.catch)),
        "stock": stock_table(fit, section),
    }
    if fit.model.indices:
        tables |= {"indices": index_table(fit), "index_fits": index_fit_table(fit)}
    return tables
