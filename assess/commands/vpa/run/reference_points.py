"""Stock-recruit fits and reference points of a fitted VPA."""

from assess.commands.vpa.checks.diagnostics import msy_check
from assess.commands.vpa.inputs.projection import biology_and_selectivity, stock_recruit_data, stock_recruit_relation
from assess.commands.vpa.schema import VpaStudy
from assess.commands.vpa.tables.fit import stock_table
from assess.commands.vpa.tables.reference_points import (
    kobe_table,
    per_recruit_table,
    reference_points_table,
    stock_recruit_tables,
)
from assess.results.findings import Findings
from tuning.model import Fit
from vpa.projection.reference_points import msy_points, per_recruit_points
from vpa.recruitment import FORMS, fit_stock_recruit

YEARS_FOR_EVERY_FORM = 4


def reference_point_findings(fit: Fit, settings: VpaStudy) -> Findings:
    """MSY is that of the study's relation. The other forms are fitted beside it, to show how much that matters."""
    biology, selectivity = biology_and_selectivity(fit, settings)
    chosen = stock_recruit_relation(fit, settings)
    data = stock_recruit_data(fit, settings)
    relations = [chosen]
    if len(data.years) >= YEARS_FOR_EVERY_FORM:
        relations += [fit_stock_recruit(form, data.spawners, data.recruits) for form in FORMS if form != chosen.form]
    msy_by_relation = [msy_points(biology, selectivity, relation) for relation in relations]
    msy = msy_by_relation[0]
    points = per_recruit_points(biology, selectivity)

    stock = stock_table(fit, settings.stock)
    tables = {
        **stock_recruit_tables(data, relations, msy_by_relation),
        "per_recruit": per_recruit_table(biology, selectivity, [*points.values(), stock["mean_f"].iloc[-1]]),
        "reference_points": reference_points_table(points),
        "kobe": kobe_table(stock, msy),
    }
    check = msy_check(chosen.form, msy["spawning_biomass_msy"], data.spawners.max())
    return Findings(tables, [check], {"reference_points": points | msy, "stock_recruit": chosen.form})
