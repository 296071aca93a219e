"""Running a VPA study. Other commands may call only what is named here."""

from assess.commands.vpa.run.fit import run_vpa, stock_history
from assess.io.archives.recognise import vpa_study

__all__ = ["run_vpa", "stock_history", "vpa_study"]
