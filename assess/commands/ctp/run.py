"""Run the Cape Town Procedure for one decision. Other commands read the monitoring series through here."""

from assess.commands.ctp.answer import decision_summary
from assess.commands.ctp.checks import decision_checks
from assess.commands.ctp.inputs import ctp_study, read_monitoring
from assess.commands.ctp.schema import CtpStudy
from assess.commands.ctp.tables import decision_tables
from assess.management.procedures.cape_town.decision import decide
from assess.management.procedures.cape_town.settings import CapeTownSettings
from assess.results.assemble import assemble
from assess.results.result import Result
from assess.studies.sections import plain
from assess.studies.study import Study

__all__ = ["ctp_study", "read_monitoring", "run_ctp"]


def run_ctp(study: Study) -> Result:
    settings = study.checked(CtpStudy)
    data = read_monitoring(study, settings, settings.year, settings.adults.last_age)
    procedure = plain(CapeTownSettings, settings)
    decision = decide(data, settings.year, settings.tac, procedure)
    tables = decision_tables(data, decision, settings.year, settings.tac, procedure)
    summary = decision_summary(study, data, decision, settings)
    return assemble(study, settings, summary, tables, decision_checks(data, decision, settings, tables))
