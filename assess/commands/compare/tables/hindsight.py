"""A VPA's projections beside what an operating model says happened."""

import pandas as pd

from assess.results.findings import Findings
from assess.results.result import Result


def hindsight(vpa: Result, om: Result) -> Findings:
    """Both relative to the VPA's last year, since spawning biomass and TRO have different units."""
    stock, model = vpa.tables["stock"].set_index("year"), om.tables["relative_tro"].set_index("year")
    last, paths = stock.index[-1], vpa.tables["projections"]
    paths = paths[paths["year"].isin(model.index)]
    if paths.empty or last not in model.index:
        return Findings()
    projected = paths[paths["quantity"] == "spawning_biomass"].assign(median=lambda table: table["deterministic"])
    projected = (
        projected.set_index(["scenario", "year"])[["lower", "median", "upper"]] / stock["spawning_biomass"].iloc[-1]
    )
    end = paths["year"].max()
    happened = model.loc[stock.index[0] : end] / model.loc[last, "median"]
    past = (stock["spawning_biomass"] / stock["spawning_biomass"].iloc[-1]).to_frame("median")
    table = pd.concat(
        [pd.concat({"The VPA": past, "The operating model": happened}, names=["scenario"]), projected]
    ).reset_index()
    catches = paths[paths["quantity"] == "catch"].groupby("scenario")["deterministic"].first()
    outcomes = " and ".join(
        f"{projected.loc[(name, end), 'median']:.2f} with a catch of {catch:,.0f} {vpa.summary['biomass_unit']}"
        for name, catch in catches.items()
    )
    caught = (
        om.tables["best_catch"]
        .set_index(["fishery", "year"])
        .mul(om.tables["weights"].set_index("fishery"), level="fishery")
    )
    actual = caught.sum(axis=1).groupby("year").sum().loc[last + 1 : end].mean()
    sentence = (
        f"The VPA projects the spawning stock of {end}, relative to {last}, at {outcomes}. The operating model has "
        f"{happened.loc[end, 'median']:.2f}, after catches of about {round(actual, -2):,.0f} t a year."
    )
    return Findings({"hindsight": table}, [], {"hindsight": sentence})
