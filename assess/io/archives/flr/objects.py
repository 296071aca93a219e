"""Finding the stocks, indices and XSA results among a folder's R objects, and which belong together."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path

from assess.io.archives.flr.r_file import SAVE_AGAIN, RValue, read_workspace
from assess.io.files import InputFile
from vpa.errors import InputError

STOCK_CLASSES = ("FLStock", "FLStockR", "FLStockLen")
INDEX_CLASSES = ("FLIndex", "FLIndexBiomass")
DEEPEST_LIST = 3
# Words of a name that say what an object is, and not which stock it is of.
ROLE_WORDS = re.compile(r"stocks?|stks?|indices|index|idxs?|inds?\b|tun(ing)?|fleets?|surveys?|(fl)?xsa|results?|[\W_]")


@dataclass(frozen=True)
class Found:
    """An object, of the kind "stock", "indices", "index", "result" or "tuning file"."""

    kind: str
    name: str
    file: InputFile
    value: RValue

    @property
    def label(self) -> str:
        return self.name if self.file.name in self.name else f"{self.name} in {self.file.name}"


def find_objects(paths: list[Path]) -> tuple[list[Found], list[tuple[str, str]]]:
    """What the files hold, under names that differ, and the files that could not be read, with the reason."""
    found: list[Found] = []
    unread = []
    for path in paths:
        try:
            file = InputFile.open(path)
            workspace = read_workspace(file)
        except InputError as error:
            unread.append((path.name, str(error)))
            continue
        for name, value in workspace.objects.items():
            found += _within(name, value, file, DEEPEST_LIST)
        if workspace.stopped_at is not None:
            reason = f"rdata cannot read {workspace.stopped_at} in {path.name}, nor what follows it. {SAVE_AGAIN}"
            unread.append((path.name, reason))
    counts = Counter(each.name for each in found)
    return [_with_file_name(each) if counts[each.name] > 1 else each for each in found], unread


def _with_file_name(found: Found) -> Found:
    return replace(found, name=f"{found.file.name}:{found.name}")


def _within(name: str, value: RValue, file: InputFile, depth: int) -> Iterator[Found]:
    members = value.members()
    if value.r_class in STOCK_CLASSES:
        yield Found("stock", name, file, value)
    elif value.r_class in INDEX_CLASSES:
        yield Found("index", name, file, value)
    elif value.r_class == "FLXSA":
        yield Found("result", name, file, value)
    elif members and all(member.r_class in INDEX_CLASSES for member in members):
        yield Found("indices", name, file, value)
    elif depth:
        for label, member in named_members(value):
            yield from _within(f"{name}/{label}", member, file, depth - 1)


def named_members(value: RValue) -> list[tuple[str, RValue]]:
    """The members of a list, numbered from 1 unless each has a name of its own."""
    members = value.members()
    names = value.slot("names").texts()
    if len(set(names) - {""}) != len(members):
        names = [str(number) for number in range(1, len(members) + 1)]
    return list(zip(names, members, strict=False))


def named(name: str, among: list[Found], role: str) -> Found:
    """The object that `--set archive.ROLE=NAME` means, by its own name or its file's."""
    matches = [each for each in among if each.name == name] or [each for each in among if each.file.name == name]
    if len(matches) != 1:
        known = ", ".join(each.name for each in among) or "none"
        raise InputError(f"archive.{role} is {name}, which names no single object. Those found are: {known}.")
    return matches[0]


def belonging_to(stock: Found, among: list[Found], stocks: list[Found]) -> list[Found]:
    """Those most plainly of this stock: by sharing its file, then its name. Any, if there is no other stock."""
    beside = [each for each in among if each.file == stock.file]
    if beside and sum(other.file == stock.file for other in stocks) == 1:
        among = beside
        stocks = [stock]
    for stem in (_object_stem, _file_stem):
        is_distinct = sum(stem(other) == stem(stock) for other in stocks) == 1
        alike = [each for each in among if stem(each) == stem(stock)]
        if alike and stem(stock) and is_distinct:
            return alike
    return among if len(stocks) == 1 else []


def _object_stem(found: Found) -> str:
    return ROLE_WORDS.sub("", found.name.rpartition(":")[2].lower())


def _file_stem(found: Found) -> str:
    return ROLE_WORDS.sub("", Path(found.file.name).stem.lower())
