"""A conditioned operating model, read back from its result."""

from collections.abc import Mapping
from typing import Any

from assess.management.operating_model.dimensions import AGES
from assess.management.operating_model.reference_set import ReferenceSet, by_age
from assess.management.operating_model.saved_draws import with_draws
from assess.management.operating_model.settings import ProjectionSettings
from assess.results.result import Result
from vpa.errors import InputError


def reference_set(result: Result) -> ReferenceSet:
    """With a row for each draw within the cells, if the model has them."""
    modes = cell_modes(result)
    if "draw_scores" not in result.tables:
        return modes
    by_draw = result.tables["draw_scores"]
    scores = by_draw.filter(like="component_").to_numpy(float)
    errors = {}
    for name, rows in result.tables["draw_loadings"].groupby("quantity"):
        errors[str(name)] = scores @ rows.filter(like="component_").to_numpy(float).T * rows["sd"].to_numpy()
    return with_draws(modes, by_draw["cell"].to_numpy(), errors)


def cell_modes(result: Result) -> ReferenceSet:
    """With a row for each usable cell, at its best estimates."""
    if result.kind != "om" or "cell_years" not in result.tables:
        raise InputError("Projections need a conditioned operating model, with at least one cell that converged.")
    tables = result.tables
    cells = tables["cells"].query("converged").reset_index(drop=True)
    yearly = tables["cell_years"]
    years = yearly["year"].unique()
    best_cpue = tables["best_cpue"].set_index("year")["predicted"]
    observed_cpue = best_cpue.iloc[:0]
    if "fits" in tables:
        observed_cpue = tables["fits"].query("source == 'CPUE'").set_index("year")["observed"]
    observed_aerial = tables["aerial"].set_index("year")["observed"] if "aerial" in tables else best_cpue.iloc[:0]
    return ReferenceSet(
        first_year=int(years[-1]),
        first_cpue_year=int(best_cpue.index[0]),
        cells=cells,
        years=years,
        by_year={name: yearly[name].to_numpy().reshape(len(cells), -1) for name in ("tro", "recruits", "deviation")},
        at_age={name: by_age(rows) for name, rows in tables["cell_ages"].groupby("quantity")},
        numbers=by_age(tables["cell_numbers"]).reshape(len(cells), -1, AGES),
        survival=by_age(tables["cell_survival"]).reshape(len(cells), -1, AGES),
        weights=tables["weights"].set_index("fishery"),
        slicing=by_age(tables["slicing"]).reshape(2, AGES, AGES),
        best_cpue=best_cpue,
        observed_cpue=observed_cpue,
        observed_aerial=observed_aerial,
        best_catch=tables["best_catch"].set_index(["fishery", "year"]),
        settings=_projection_settings(result.provenance["settings"]),
    )


def _projection_settings(saved: Mapping[str, Any]) -> ProjectionSettings:
    return ProjectionSettings(
        recruitment_sd=saved["recruitment_sd"],
        half_sibling_detection=saved["half_sibling_detection"],
        longline_ages=saved["selectivity"]["LL1"]["ages"],
        cpue_drift=saved["cpue"]["drift"],
        cpue_selectivity_power=saved["cpue"]["selectivity_power"],
        cpue_least_sd=saved["cpue"]["least_sd"],
        has_unaccounted_catch=saved["preset"] == "2023",
        aerial_selectivity=saved.get("aerial", {}).get("selectivity", []),
    )
