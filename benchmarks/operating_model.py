"""Conditioning a grid cell, beside the 80 s a cell that CCSBT (2005) reports."""

import statistics

from assess.commands.om.inputs.data import read_inputs
from assess.commands.om.inputs.model import grid_of, model_settings
from assess.commands.om.schema import OmStudy
from assess.management.operating_model.cell_data import cell_data
from assess.management.operating_model.fitting import fit_cell, rounding
from assess.management.operating_model.selectivity import selectivity_blocks
from assess.studies.study import locate, read_study
from benchmarks.timing import compare, seconds, whole_process
from tests.cases import CASES

SECONDS_IN_2005 = 80


def main() -> None:
    folder = CASES / "ccsbt_2026"
    if not folder.exists():
        print("  skipped: the case is absent")
        return
    study = read_study(locate("sbt-om-2019")).changed({"folder": folder})
    settings = study.checked(OmStudy)
    inputs = read_inputs(study, settings)
    grid = grid_of(settings)
    model = model_settings(settings)
    blocks = selectivity_blocks(inputs, model)
    data = [cell_data(inputs, blocks, model, grid.values(cell)) for cell in range(len(grid.levels))]
    (centre,), *waves = grid.waves()
    fits = {centre: fit_cell(data[centre])}
    basis = rounding(fits[centre].x, data[centre])

    def fit(cell: int) -> None:
        fits[cell] = fit_cell(data[cell], fits[grid.neighbour(cell)].x, basis)

    times = [seconds(lambda cell=cell: fit(cell)) for wave in waves for cell in wave]
    compare("the median cell, against the time recorded in 2005", statistics.median(times), SECONDS_IN_2005, 80 / 15)
    whole = whole_process("om", "sbt-om-2019", f"--set=folder={folder}", "--set=uncertainty=within_cell")[0]
    print(f"  all {len(data)} cells and their draws as a whole process: {whole:.0f} s")
