"""A user's text stays text: on the terminal, in messages and in figures."""

import logging
from xml.etree import ElementTree

import pandas as pd
import pytest

import assess
from assess.commands.compare.inputs.experiment import truth_of
from assess.io.files import InputFile
from assess.io.rows import no_repeats, not_negative
from tuning.parallel import tracked

NAMES = ["hold [low]", "hold [/yr]", "{0} {x} %s %(a)d", "_first", "$a_$ \\frac", "Ito's (a+", ":fish: <b>", "=1+1"]


@pytest.mark.parametrize("name", NAMES)
def test_the_progress_bar_shows_a_name_as_written(name, caplog, capsys, monkeypatch):
    monkeypatch.setenv("FORCE_COLOR", "1")
    monkeypatch.setenv("TERM", "xterm")
    caplog.set_level(logging.INFO, "assess")
    assert list(tracked(iter([1, 2]), name, 2)) == [1, 2]
    assert name in capsys.readouterr().err


def test_the_terminal_obeys_no_code_in_a_title_or_an_error(command):
    title = 'title="a\\u001b[2Jb\\r"'
    _, printed, _ = command("vpa", "wbft-1990", "--replay", "--no-report", "--set", title)
    assert printed.startswith("a\\x1b[2Jb\\r\n")
    _, _, error = command("vpa", "a\x1b[2J")
    assert "a\\x1b[2J is not a file" in error


@pytest.mark.parametrize("name", [*NAMES, "a.b", "n[0]", "t:x"])
def test_a_row_is_refused_whatever_its_column_is_called(name):
    table = pd.DataFrame({name: [-1.5, -1.5]}, index=[2, 3])
    for refuse, said in ((not_negative, f"{name} is -1.5,"), (no_repeats, f"{name} -1.5 appears twice")):
        with pytest.raises(assess.InputError) as error:
            refuse(InputFile("a.csv", b""), table, [name])
        assert said in str(error.value)


@pytest.mark.parametrize("label", ["Ito's", "base", "'cell 3'"])
def test_a_renamed_cell_gives_the_same_truth(label, tmp_path):
    om = assess.om("sbt-om-2019")
    tables = dict(om.tables)
    best = tables["cells"].set_index("cell")["weight"].idxmax()
    for table in tables.values():
        if "cell" in table:
            table["cell"] = [label if cell == best else f"cell {cell}" for cell in table["cell"]]
    assess.Result(om.kind, om.summary, tables, om.provenance, om.files).save(tmp_path / "om", report=False)
    assert repr(truth_of(assess.load(tmp_path / "om"))) == repr(truth_of(om))


def test_every_procedure_is_in_the_legend_of_a_sound_figure(tmp_path):
    procedures = {name: {"type": "constant"} for name in [*NAMES, "bell\a"]}
    result = assess.mse("sbt-om-2019", settings={"replicates": 4, "years": 4, "procedure": procedures})
    out = result.save(tmp_path / "out")
    texts = ["".join(ElementTree.parse(path).getroot().itertext()) for path in out.glob("figures/*.svg")]
    assert all(any(name in text for text in texts) for name in NAMES)
    assert all("_first" in text for text in texts if "hold [low]" in text)
    assert set(assess.load(out).tables["statistics"]["procedure"]) == set(procedures)
