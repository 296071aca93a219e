"""From a section of a study to what the science takes, and what the user changed in it."""

from dataclasses import fields, is_dataclass
from typing import Any, TypeVar, get_type_hints

from assess.studies.keys import Section

Plain = TypeVar("Plain")


def plain(kind: type[Plain], section: Section, **given: Any) -> Plain:
    """The dataclass `kind`, with each field as it is given, or else from the section's key of the same name."""
    values = dict(given)
    types = get_type_hints(kind)
    for field in fields(kind):  # type: ignore[arg-type]
        if field.name not in values:
            value = getattr(section, field.name)
            inner = types[field.name]
            values[field.name] = plain(inner, value) if is_dataclass(inner) else value  # type: ignore[arg-type]
    return kind(**values)


def changed_keys(section: Section) -> list[str]:
    return [key for key, value in section if value != type(section).model_fields[key].default]
