"""The keys that name the monitoring series: CPUE, gene tagging and close kin."""

from assess.studies.catalogue import BUNDLED
from assess.studies.keys import File, FileName, Positive, Section


class PhiFromLengths(Section):
    mean_length: File
    sd_length: File
    year: int | None = None
    season: int = 2
    psi: Positive = 1.75


class MonitoringFiles(Section):
    cpue: File
    cpue_column: str | None = None
    rescale_cpue: bool = False
    gene_tagging: File
    pops: File
    hsps: File
    adult_ages: File | None = None
    ages_given_length: File | None = None
    phi: File | PhiFromLengths


def _bundled(name: str) -> FileName:
    return FileName(BUNDLED / "sbt-2020" / f"{name}.csv")


class RealSeries(MonitoringFiles):
    """The real series that the simulated ones continue."""

    cpue: File = _bundled("cpue")
    gene_tagging: File = _bundled("gene_tagging")
    pops: File = _bundled("parent_offspring")
    hsps: File = _bundled("half_siblings")
    adult_ages: File | None = _bundled("adult_ages")
    phi: File | PhiFromLengths = _bundled("reproductive_output")
