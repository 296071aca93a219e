"""The keys in which a study remembers the archive that it was made from."""

from assess.studies.keys import Section


class ImportedSection(Section):
    """[imported]: written by the import, and shown with every run. It changes no number."""

    program: str
    roles: dict[str, str] = {}  # by file: what it served as
    passed_over: dict[str, str] = {}  # by file or fleet: why
    assumed: dict[str, str] = {}  # by study key: the default that stood in for it
    defaults: list[str] = []  # the method's keys, where the files name no method
    other_ways_out: list[str] = []  # of a catch with gaps
