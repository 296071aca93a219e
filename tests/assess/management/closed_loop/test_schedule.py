import pytest

from assess.commands.mse.inputs.experiment import schedule_of
from assess.commands.mse.schema import MseStudy


@pytest.mark.parametrize(
    ("option", "due"), [("a", [2006, 2009, 2012]), ("b", [2008, 2011, 2014]), ("c", [2008, 2013, 2018])]
)
def test_schedules_are_those_of_attachment_8(option, due):
    schedule = schedule_of(MseStudy(operating_model="", schedule=option, years=28, tac={"2004": 14_930}), 2004)
    assert list(schedule.decisions.items())[:3] == [(year - 2, year) for year in due]
    assert (schedule.most_change, set(schedule.opening)) == (8000 if option == "c" else 5000, {14_930})
