"""A conditioned grid in sentences."""

from typing import Any

import pandas as pd

from assess.commands.om.schema import OmStudy

NOT_OFFICIAL = "Not the CCSBT's official reference set"


def grid_summary(tables: dict[str, pd.DataFrame], settings: OmStudy) -> dict[str, Any]:
    cells = tables["cells"]
    summary = {"label": settings.label or NOT_OFFICIAL, "cells": len(cells), "converged": cells["converged"].any()}
    if not summary["converged"]:
        return summary | {"answer": "No cell of the grid converged, so there are no estimates."}
    table = tables["relative_tro"].set_index("year")
    last = table.iloc[-1]
    low = table["median"].idxmin()
    name = "TRO" if settings.spawning == "reproductive_output" else "Spawning biomass"
    answer = (
        f"{name} in {last.name} is {last['median']:.2f} of unfished ({last['lower']:.2f} to {last['upper']:.2f} "
        f"over the grid). "
        f"Its lowest was {table['median'][low]:.2f}, in {low}. {cells['converged'].sum()} of {len(cells)} cells "
        f"converged."
    )
    return summary | {"answer": answer, "relative_tro": last["median"], "first_projection_year": last.name}
