"""The last year's F of an untuned archive, taken from its stored results where the default has no solution."""

from assess.commands.vpa.schema import VpaStudy
from assess.commands.vpa.schema.adapt import TerminalSection
from assess.io.tables import read_age_table
from assess.studies.by_age import as_frame
from assess.studies.study import Study
from vpa.errors import InputError
from vpa.stock import Stock


def from_stored_f(study: Study, settings: VpaStudy, stock: Stock) -> VpaStudy | None:
    """None unless the run is untuned by default, and an F above 0 is stored for each age below the last."""
    imported = settings.imported
    name = settings.recorded.fishing_mortality if settings.recorded else None
    if imported is None or name is None or settings.model.method != "untuned" or settings.terminal:
        return None
    try:
        table = as_frame(read_age_table(study.open(name), complete=False))
    except InputError:
        return None
    year = int(stock.years[-1])
    stored = table.reindex(index=[year], columns=stock.ages[: stock.plus_columns[-1]]).iloc[0]
    if not (stored > 0).all():
        return None
    sentence = (
        f"No last-year F above 0 was found that equals its own recent mean, so the stored F of {year} is used instead. "
        "Agreement with the stored results in the last years follows from that, and confirms nothing."
    )
    terminal = {str(age): TerminalSection(f=float(f)) for age, f in stored.items()}
    imported = imported.model_copy(update={"assumed": {**imported.assumed, "terminal": sentence}})
    return settings.model_copy(update={"terminal": terminal, "imported": imported})
