import assess
from assess.commands.vpa.run import run_vpa, vpa_study

STUDY = """notes = ["Made up."]
stock = { catch = "catch.csv", natural_mortality = 0.2 }
model.method = "untuned"
terminal."1-3" = { f = 0.4 }
"""


def noted_run(source, name):
    study = vpa_study(source, None)
    study.open(name).note("A star was passed over.")
    study.open(name).note("A star was passed over.")
    return run_vpa(study, 1)


def test_a_readers_note_reaches_the_result_once_and_is_not_doubled_by_running_it_again(tmp_path):
    (tmp_path / "study.toml").write_text(STUDY)
    (tmp_path / "catch.csv").write_text("year,1,2,3\n1990,50,40,30\n1991,55,42,28\n1992,52,41,33\n")
    folder = noted_run(tmp_path, "catch.csv").save(tmp_path / "first", report=False)
    notes = assess.load(folder).summary["notes"]
    assert notes.count("catch.csv: A star was passed over.") == 1
    assert "Made up." in notes
    assert noted_run(folder, "inputs/catch.csv").summary["notes"] == notes
