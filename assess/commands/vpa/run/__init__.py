"""Running a VPA study. Other commands may call only what is named here."""

from assess.commands.vpa.run.fit import run_vpa

__all__ = ["run_vpa"]
