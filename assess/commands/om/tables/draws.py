"""The draws within cells as tables, from which a projection rebuilds them."""

import numpy as np
import pandas as pd

from assess.management.operating_model.saved_draws import principal_components
from vpa.arrays import Floats, Integers


def draw_tables(cell_of_draw: Integers, errors: dict[str, Floats]) -> dict[str, pd.DataFrame]:
    """Rounding adds about a hundredth of each error's sd, and keeps the tables small."""
    flat = {name: errors[name].reshape(len(cell_of_draw), -1) for name in sorted(errors)}
    scores, loadings, sd = principal_components(np.hstack(list(flat.values())))
    names = [f"component_{number + 1}" for number in range(scores.shape[1])]
    labels = [(name, position) for name, values in flat.items() for position in range(values.shape[1])]
    by_error = pd.DataFrame(labels, columns=["quantity", "position"]).assign(sd=sd.round(6))
    by_draw = pd.DataFrame({"cell": cell_of_draw})
    return {
        "draw_scores": by_draw.join(pd.DataFrame(scores.round(2), columns=names)),
        "draw_loadings": by_error.join(pd.DataFrame(loadings.round(3), columns=names)),
    }
