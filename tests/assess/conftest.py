import sys

import pytest

import assess
from assess.cli import main


@pytest.fixture
def command(monkeypatch, capsys, tmp_path):
    """Runs `assess` in a scratch folder, and returns the exit code and what it printed."""
    monkeypatch.chdir(tmp_path)

    def run(*words):
        monkeypatch.setattr(sys, "argv", ["assess", *map(str, words)])
        with pytest.raises(SystemExit) as stop:
            main()
        return stop.value.code, *capsys.readouterr()

    return run


@pytest.fixture
def template(tmp_path):
    assess.datasets("wbft-1990", copy=tmp_path / "mine")
    return tmp_path / "mine"
