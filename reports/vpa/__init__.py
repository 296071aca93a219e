"""The report of a VPA."""

from reports.page import Block, Page, Plot, Section, Source, Table
from reports.vpa import diagnostics, figures, projection


def page(result: Source) -> Page:
    summary, tables = result.summary, result.tables
    history = Plot(
        "stock",
        "The stock's history.",
        lambda: figures.stock_history(summary, tables["stock"], tables.get("recorded_stock")),
    )
    leads_with_print = summary["replay"] and "comparison" in tables
    lead = history
    if leads_with_print:
        lead = Plot(
            "against_print",
            "Every printed cell against its recomputed value.",
            lambda: figures.against_print(tables["comparison"], summary["numbers_unit"]),
        )
    leads_with_checks = result.provenance["settings"].get("run", {}).get("diagnose", False)
    return Page(
        [] if leads_with_checks else [lead],
        [
            Section("Stock", [history] if leads_with_print or leads_with_checks else []),
            *diagnostics.sections(result),
            *projection.sections(result),
            Section("How the refit differs from the record", _refit(result)),
            Section("Cell by cell against the print", _print(result)),
            Section("Indices", _indices(result)),
            Section("Parameters", _parameters(result)),
            Section("Corrections and substitutions", _corrections(result)),
            Section("Tables", _tables(result)),
        ],
    )


def _refit(result: Source) -> list[Block]:
    if "recorded_parameters" not in result.tables:
        return [note] if (note := result.summary.get("recorded_note")) else []
    why = result.provenance["settings"]["recorded"]["why_refit_differs"]
    return [*([why] if why else []), Table("Recorded and refitted values.", result.tables["recorded_parameters"])]


def _print(result: Source) -> list[Block]:
    if "comparison" not in result.tables:
        return []
    cells, replay = result.tables["comparison"], result.summary["replay"]
    caption = "Differences from the printed tables." + " Crosses mark cells outside the tolerance." * replay
    blocks: list[Block] = [Plot("differences", caption, lambda: figures.difference_map(cells, replay))]
    differing = cells[~cells["agrees"]].drop(columns="agrees")
    if replay and not differing.empty:
        caption = "Cells outside the tolerance. The difference is relative for N and absolute for F."
        blocks.append(Table(caption, differing))
    return [*blocks, "tables/comparison.csv lists every cell."]


def _indices(result: Source) -> list[Block]:
    if "indices" not in result.tables:
        return []
    fits = result.tables["index_fits"]
    blocks: list[Block] = [Plot("indices", "Observed and predicted indices.", lambda: figures.index_fits(fits))]
    if fits["weighted_residual"].notna().any():
        caption = "Weighted residuals; a circle's area is in proportion to the residual."
        blocks.append(Plot("residuals", caption, lambda: figures.residual_bubbles(fits)))
    return [
        *blocks,
        Table("Each index's model, and its share of the weighted sum of squares.", result.tables["indices"]),
    ]


def _parameters(result: Source) -> list[Block]:
    if "parameters" not in result.tables:
        values = result.summary["parameters"]
        return [[f"{name} = {value:.10g}" for name, value in values.items()]] if values else []
    correlations = result.tables["correlations"]
    blocks: list[Block] = [
        Table("Estimates. An infinite CV marks what the data do not determine.", result.tables["parameters"])
    ]
    if len(correlations) > 22:
        return [*blocks, "tables/correlations.csv holds the correlations."]
    return [*blocks, Table("Correlations between the estimates.", correlations, ".2f")]


def _corrections(result: Source) -> list[Block]:
    borrowed = result.tables.get("substitutions")
    blocks: list[Block] = [] if borrowed is None or borrowed.empty else [Table("Borrowed size samples.", borrowed)]
    if "corrections" not in result.tables:
        return blocks
    caption = (
        "Catch corrections are applied before the VPA runs. Those to N and F only explain differences from the print."
    )
    return [*blocks, Table(caption, result.tables["corrections"], ".10g")]


def _tables(result: Source) -> list[Block]:
    summary, tables = result.summary, result.tables
    totals = f"Totals: biomass and catch in {summary['biomass_unit']}, numbers at ages {summary['status_ages']}."
    return [
        Table(totals, tables["stock"].dropna(axis=1, how="all")),
        Plot(
            "fishing_mortality",
            "Fishing mortality by year and age.",
            lambda: figures.f_at_age(tables["fishing_mortality"]),
        ),
        Table("Fishing mortality at age (per year).", tables["fishing_mortality"], ".4f"),
        Table(f"Numbers at age on 1 January ({summary['numbers_unit']}).", tables["numbers"]),
    ]
