"""Lowestoft and SAM sets of a simulated stock give its data or a refusal, however they are kept."""

import io
import re
import shlex

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import assess
from assess.io.archives.imported import Request
from assess.io.archives.recognise import read_archive
from tests.assess.io.archives.lowestoft_habits import (
    FLEETS,
    SURVEYS,
    TABLES,
    TRUTH,
    YEARS,
    Writer,
    write_fleets,
    write_lowestoft,
    write_sam,
)


def read(path, **choices):
    return read_archive(path, Request(choices=choices))


def table_of(archive, name):
    return pd.read_csv(io.BytesIO(archive.tables[name].content), index_col=0).loc[YEARS].to_numpy()


def assert_is_the_stock(archive):
    for role, expected in TABLES.items():
        assert_allclose(table_of(archive, archive.settings["stock"][role]), expected, rtol=1e-12, err_msg=role)
    assert list(archive.settings["survey"]) == list(FLEETS)
    for name, survey in archive.settings["survey"].items():
        assert survey["timing"] == list(FLEETS[name])
        assert_allclose(table_of(archive, survey["file"]), SURVEYS[name], rtol=1e-12)


def edit(path, old, new):
    assert old in path.read_text()
    path.write_text(path.read_text().replace(old, new, 1))


@pytest.mark.parametrize("write", [write_lowestoft, write_sam])
def test_a_set_whose_roles_are_plain_is_never_refused(tmp_path, write):
    for seed in range(40):
        assert_is_the_stock(read(write(tmp_path / str(seed), np.random.default_rng(seed))))


@pytest.mark.parametrize(("styles", "most_refused"), [(("long", "sam"), 8), (("anonymous",), 25)])
def test_false_codes_give_the_stock_or_a_refusal_with_a_way_out(tmp_path, styles, most_refused):
    refusals = []
    for seed in range(40):
        folder = write_lowestoft(tmp_path / str(seed), np.random.default_rng(seed), false_codes=0.12, styles=styles)
        try:
            assert_is_the_stock(read(folder))
        except assess.InputError as error:
            refusals.append(str(error))
    assert len(refusals) <= most_refused
    assert all(re.search('--set "?archive.', message) for message in refusals)


@pytest.mark.parametrize("write", [write_lowestoft, write_sam])
def test_untidy_sets_give_the_fit_of_the_tidy_one(tmp_path, write):
    expected = assess.vpa(write_lowestoft(tmp_path / "tidy"))
    for seed in range(100, 104):
        result = assess.vpa(write(tmp_path / str(seed), np.random.default_rng(seed)))
        assert_allclose(result.tables["numbers"], expected.tables["numbers"], rtol=1e-9)
        assert result.summary["answer"] == expected.summary["answer"]


@pytest.mark.parametrize("write", [write_lowestoft, write_sam])
def test_any_file_of_a_set_stands_for_it(tmp_path, write):
    for path in write(tmp_path).iterdir():
        assert_is_the_stock(read(path))


def test_files_whose_names_and_codes_are_crossed_are_refused_until_chosen(tmp_path):
    write_lowestoft(tmp_path)
    edit(tmp_path / "weca.txt", "1 3", "1 4")
    edit(tmp_path / "west.txt", "1 4", "1 3")
    assert_is_the_stock(read(tmp_path))  # their positions side with their names
    edit(tmp_path / "index.txt", "canum.txt\nweca.txt\nwest.txt", "west.txt\nweca.txt\ncanum.txt")
    with pytest.raises(assess.InputError, match="--set archive.catch_weight=weca.txt"):
        read(tmp_path)
    assert_is_the_stock(read(tmp_path, catch_weight="weca.txt", weight="WEST.TXT"))


def test_one_file_may_be_listed_for_two_roles(tmp_path):
    write_lowestoft(tmp_path)
    edit(tmp_path / "index.txt", "west.txt", "weca.txt")
    archive = read(tmp_path)
    assert_allclose(table_of(archive, archive.settings["stock"]["weight"]), TABLES["catch_weight"])


def test_a_variant_never_stands_in_for_an_absent_file_unasked(tmp_path):
    for write, name, variant in ((write_lowestoft, "natmor.txt", "natmor_2.txt"), (write_sam, "nm.dat", "nm_2.dat")):
        folder = write(tmp_path / name)
        (folder / name).rename(folder / variant)
        with pytest.raises(assess.InputError, match=f"--set archive.natural_mortality={variant}"):
            read(folder)
        assert_is_the_stock(read(folder, natural_mortality=variant))


def test_tuning_files_of_equal_standing_are_refused_until_chosen(tmp_path):
    write_sam(tmp_path)
    (tmp_path / "survey.dat").rename(tmp_path / "acoustic.dat")
    Writer(tmp_path).tuning("trawl.dat", scale=2)
    with pytest.raises(assess.InputError, match="--set archive.tuning=acoustic.dat"):
        read(tmp_path)
    assert_is_the_stock(read(tmp_path, tuning="acoustic.dat"))
    assert len(read(tmp_path, tuning="acoustic.dat,trawl.dat").settings["survey"]) == 4
    assert read(tmp_path, tuning="none").settings["model"]["method"] == "untuned"


def test_a_lost_or_damaged_tuning_file_never_gives_an_untuned_run(tmp_path):
    (write_lowestoft(tmp_path / "lost") / "fleet.txt").unlink()
    with pytest.raises(assess.InputError, match="lists the tuning file fleet.txt, which is absent"):
        read(tmp_path / "lost")
    edit(write_sam(tmp_path / "damaged") / "survey.dat", "2000 2008", "2000-2008")
    with pytest.raises(assess.InputError, match="survey.dat, line .*2000-2008"):
        read(tmp_path / "damaged")


def test_fleets_beyond_the_count_of_a_listed_file_are_read_only_on_request(tmp_path):
    edit(write_lowestoft(tmp_path) / "fleet.txt", "102", "101")
    archive = read(tmp_path)
    assert list(archive.settings["survey"]) == ["Spring"]
    assert any("archive.fleets=all" in why for _, why in archive.passed_over)
    assert_is_the_stock(read(tmp_path, fleets="all"))


@pytest.mark.parametrize(
    ("header", "effort", "footer"),
    [
        (["A survey", "1 2", "2000 2008", "1 5", "1"], [], ["#'@time", "##' c(0.1, 0.3)"]),
        (["A survey", "2000 2008", "1 1 0.1 0.3", "1 5"], [1], []),
    ],
)
def test_a_lone_survey_may_be_a_table_or_lack_title_and_count(tmp_path, header, effort, footer):
    writer = Writer(write_sam(tmp_path))
    rows = writer.rows([[*effort, *row] for row in SURVEYS["Spring"]], YEARS)
    writer.save("survey.dat", header + rows + footer)
    archive = read(tmp_path)
    (survey,) = archive.settings["survey"].values()
    assert survey["timing"] == [0.1, 0.3]
    assert_allclose(table_of(archive, survey["file"]), SURVEYS["Spring"])


@pytest.mark.parametrize("no_ages", ["-1 -1", "99 99"])
def test_fleets_without_ages_follow_what_their_names_say(tmp_path, no_ages):
    stock = TRUTH.numbers[:9] * TABLES["weight"]
    series = {"Egg survey": (stock * TABLES["maturity"]).sum(axis=1), "LPUE": stock.sum(axis=1), "Effort": np.ones(9)}
    writer = Writer(write_sam(tmp_path))
    lines = ["Fleets", "103"]
    for name, values in series.items():
        lines += [name, "2000 2008", "1 1 0 0", no_ages, *[f"1 {value}" for value in values]]
    writer.save("survey.dat", lines)
    archive = read(tmp_path)
    assert archive.settings["index"]["Egg_survey"]["selectivity"] == archive.settings["stock"]["maturity"]
    assert archive.settings["index"]["LPUE"]["selectivity"] == "flat"
    assert "Effort" in dict(archive.passed_over)
    fits = assess.vpa(tmp_path, settings={"model.method": "adapt"}).tables["index_fits"]
    assert_allclose(fits["observed"], np.concatenate([series["Egg survey"], series["LPUE"]]))


def test_decimal_commas_are_refused(tmp_path):
    path = write_sam(tmp_path) / "nm.dat"
    path.write_text(re.sub(r"(\d)\.(\d)", r"\1,\2", path.read_text()))
    with pytest.raises(assess.InputError, match="nm.dat, line 6.*decimal point"):
        read(tmp_path)


def test_two_stocks_in_one_folder_are_kept_apart(tmp_path):
    for path in list(write_sam(tmp_path).iterdir()):
        (tmp_path / f"had_{path.name}").write_text(path.read_text().replace("0.", "0.1"))
        path.rename(tmp_path / f"cod_{path.name}")
    with pytest.raises(assess.InputError, match="several sets.*cod_cn.dat, had_cn.dat"):
        read(tmp_path)
    assert_is_the_stock(read(tmp_path / "cod_cn.dat"))


def test_unknown_choices_are_refused_with_the_known_ones(tmp_path):
    with pytest.raises(assess.InputError, match="roles are catch, catch_weight"):
        read(write_sam(tmp_path), cach="cn.dat")
    with pytest.raises(assess.InputError, match="no such file. It holds cn.dat"):
        read(tmp_path, catch="cn2.dat")


def test_a_folder_of_folders_names_the_sets_inside(tmp_path):
    (tmp_path / "cod").mkdir()
    write_sam(tmp_path / "cod" / "data")
    write_lowestoft(tmp_path / "herring")
    with pytest.raises(assess.InputError, match=r"herring \(Lowestoft\), .*data \(SAM\)"):
        read(tmp_path)


def test_values_beyond_the_header_are_noted(tmp_path):
    edit(write_sam(tmp_path) / "cn.dat", "\n1 6\n", "\n1 5\n")
    assert any("cn.dat has values beyond" in note for note in read(tmp_path).notes)


def sam_by_fleet(folder):
    write_sam(folder)
    for name in ("cn.dat", "cw.dat"):
        (folder / name).rename(folder.parent / name)
    write_fleets(Writer(folder))
    return folder


def test_a_fleets_file_stands_for_the_sum_and_not_for_the_whole_catch(tmp_path):
    archive = read(sam_by_fleet(tmp_path / "set") / "cn_A.dat")
    assert_is_the_stock(archive)
    assert any("the sum of cn_A.dat, cn_C.dat" in note for note in archive.notes)


def test_years_that_a_fleet_lacks_are_missing_unless_a_file_of_all_fleets_has_them(tmp_path):
    folder = sam_by_fleet(tmp_path / "set")
    lines = (folder / "cn_A.dat").read_text().replace("2000 2008", "2002 2008").split("\n")
    (folder / "cn_A.dat").write_text("\n".join(lines[:5] + lines[7:]))
    with pytest.raises(assess.InputError, match=r"no catch in 2000-2001.*\[2002,2008\]"):
        assess.vpa(folder)
    for word in ("cn", "cw"):
        (folder / f"{word}_all.dat").write_text((tmp_path / f"{word}.dat").read_text().replace("2008", "2001"))
    assert_is_the_stock(read(folder))


def test_versions_of_a_catch_are_not_summed(tmp_path):
    folder = sam_by_fleet(tmp_path / "set")
    (folder / "cn_A.dat").rename(folder / "cn_1.dat")
    (folder / "cn_C.dat").rename(folder / "cn_2.dat")
    with pytest.raises(assess.InputError, match="--set archive.catch=cn_1.dat"):
        read(folder)


def test_advice_survives_a_shell_when_names_hold_blanks(tmp_path):
    (write_sam(tmp_path) / "nm.dat").rename(tmp_path / "nm (key run).dat")
    with pytest.raises(assess.InputError) as refusal:
        read(tmp_path)
    advice = str(refusal.value).split("--set ")[1]
    assert shlex.split(advice)[0].rstrip(",") == "archive.natural_mortality=nm (key run).dat"


def test_a_survey_in_another_layout_is_named_as_unread(tmp_path):
    (write_lowestoft(tmp_path) / "ssb.txt").write_text("Larvae\n1 2 2\n'YEAR' 'VPA' 'L'\n2000 1 3.5\n2001 1 4.5\n")
    assert "ssb.txt" in dict(read(tmp_path).passed_over)


def test_an_empty_index_file_is_called_empty(tmp_path):
    (write_lowestoft(tmp_path) / "index.txt").write_text("\n")
    with pytest.raises(assess.InputError, match="index.txt is empty"):
        assess.vpa(tmp_path / "index.txt")


def test_an_untuned_set_of_four_ages_runs(tmp_path):
    edit(write_sam(tmp_path) / "cn.dat", "\n1 6\n", "\n1 4\n")
    f = assess.vpa(tmp_path, settings={"archive.tuning": "none", "terminal.1-2.f": 0.3}).tables["fishing_mortality"]
    assert_allclose(f["3"], (f["1"] + f["2"]) / 2)
