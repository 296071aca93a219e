"""Stock-recruit fits, per-recruit curves and reference points as tables."""

import numpy as np
import pandas as pd

from assess.commands.vpa.inputs.projection import StockRecruitData
from vpa.arrays import Floats
from vpa.projection.per_recruit import HIGHEST_F, Biology, per_recruit
from vpa.projection.scenarios import log_residuals
from vpa.recruitment import StockRecruit


def stock_recruit_tables(
    data: StockRecruitData, relations: list[StockRecruit], msy: list[dict[str, float]]
) -> dict[str, pd.DataFrame]:
    """The data; each relation's coefficients, with its MSY points; and its curve."""
    points = {"year": data.years, "spawning_biomass": data.spawners, "recruitment": data.recruits}
    spawners = np.linspace(0, 1.1 * data.spawners.max(), 60)
    fits = []
    curves = {"spawning_biomass": spawners}
    for relation, its_msy in zip(relations, msy, strict=True):
        residuals = log_residuals(relation, data.spawners, data.recruits)
        fits.append({**vars(relation), "log_sd": np.sqrt(np.mean(residuals**2)), **its_msy})
        curves[relation.form] = relation(spawners)
    return {
        "stock_recruit": pd.DataFrame(points),
        "stock_recruit_fits": pd.DataFrame(fits),
        "stock_recruit_curves": pd.DataFrame(curves),
    }


def per_recruit_table(biology: Biology, selectivity: Floats, marked_f: list[float]) -> pd.DataFrame:
    """The curves run to twice the largest F that will be marked on them."""
    highest = min(HIGHEST_F / selectivity.max(), 2 * np.nanmax(marked_f))
    rows = [(f, *per_recruit(biology, selectivity, f)) for f in np.linspace(0, highest, 101)]
    return pd.DataFrame(rows, columns=["f", "yield", "spawning_biomass"])


def reference_points_table(points: dict[str, float]) -> pd.DataFrame:
    return pd.DataFrame({"point": list(points), "f": list(points.values())})


def kobe_table(stock: pd.DataFrame, msy: dict[str, float]) -> pd.DataFrame:
    """Spawning biomass and mean F relative to those at MSY. Empty where MSY is undefined."""
    ratios = {
        "year": stock["year"],
        "biomass_ratio": stock["spawning_biomass"] / msy["spawning_biomass_msy"],
        "f_ratio": stock["mean_f"] / msy["f_msy"],
    }
    return pd.DataFrame(ratios).dropna()
