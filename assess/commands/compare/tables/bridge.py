"""The steps from one VPA to another as a table."""

import numpy as np
import pandas as pd


def bridge_table(steps: dict[str, pd.DataFrame]) -> pd.DataFrame:
    """The stock's level and trend after each step, over the years that all steps share, and the step's effect."""
    all_have_biomass = all(stock["spawning_biomass"].sum() > 0 for stock in steps.values())
    quantity = "spawning_biomass" if all_have_biomass else "numbers"
    common = pd.DataFrame({name: stock[quantity] for name, stock in steps.items()}).dropna()
    level = common.iloc[-1]
    effect = level.diff()
    whole_difference = level.iloc[-1] - level.iloc[0]
    columns = {
        "level": level,
        "trend": level / common.iloc[0],
        "effect": effect,
        "share_of_difference": effect / whole_difference if whole_difference else np.nan,
        "quantity": quantity,
        "year": common.index[-1],
    }
    return pd.DataFrame(columns).rename_axis("change").reset_index()
