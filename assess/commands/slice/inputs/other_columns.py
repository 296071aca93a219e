"""The columns of a size file that have no role: which can be passed over, and which the study must explain."""

import json

from assess.commands.slice.inputs.fleet_rows import FleetRows
from assess.commands.slice.inputs.headers import INCIDENTAL, KINDS, plain, plays
from assess.io.labels import quote
from assess.io.numbers import is_blank, is_number
from vpa.errors import InputError

WEIGHT_CODES = {"wgt", "weight", "rd", "rnd"}


def account_for_others(rows: FleetRows, measure: str, has_counts: bool) -> None:
    """A column is harmless if it is a place, an identifier, another measure of each fish, or always the same word."""
    for position in sorted(rows.ignored - rows.used):
        header = rows.grid.header[position]
        if plain(header) in KINDS and rows.labels(position).nunique() > 1:
            rows.notes.append(f"Fish that differ in {header} are added together, because the study ignores it.")
    passed, unexplained = [], []
    for position in rows.unused():
        header = rows.grid.header[position]
        values = sorted(rows.labels(position).unique())
        if plain(header) in KINDS:
            _refuse_other_kinds(rows, header, values, measure)
        one_word = len(values) == 1 and not is_number(values[0])
        other_measure = not has_counts and any(plays(header, role) for role in ("length", "weight", "age"))
        if all(map(is_blank, values)) or one_word or other_measure or plain(header) in INCIDENTAL | KINDS:
            passed.append(f"{header} (always {values[0]})" if one_word and values[0] else header)
        else:
            unexplained.append(header)
    if unexplained:
        _refuse_unexplained(rows, unexplained, has_counts)
    if passed:
        rows.notes.append(f"Columns of {rows.file.label} that are not used: {', '.join(passed)}.")


def _refuse_other_kinds(rows: FleetRows, header: str, values: list[str], measure: str) -> None:
    if len(values) > 1:
        raise InputError(
            f"{rows.file.label} mixes fish that differ in {header}: {', '.join(map(quote, values[:12]))}. "
            f'Choose one, as in select = {{ {header} = "{values[-1]}" }}.'
        )
    if measure == "length" and values and values[0].lower() in WEIGHT_CODES:
        raise InputError(f'{rows.file.label} has {header} {values[0]}, which is a weight. Set measure = "weight".')


def _refuse_unexplained(rows: FleetRows, headers: list[str], has_counts: bool) -> None:
    roles = "the month or the quarter" if has_counts else "the number of fish (count), the month or the quarter"
    ignore = [rows.grid.header[position] for position in sorted(rows.ignored - rows.used)] + headers
    also = f" (and {', '.join(headers[1:])})" if len(headers) > 1 else ""
    raise InputError(
        f"{rows.file.label} has a column {headers[0]}{also} that the study does not account for. If it holds {roles}, "
        "name it under `columns`; if it is a bin, head it like 90 or 90-100. If it divides the fish, name it under "
        f"`select` or `strata`. To add the fish up over it, set ignore = {json.dumps(ignore, ensure_ascii=False)}."
    )
