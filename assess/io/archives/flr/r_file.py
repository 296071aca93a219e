"""The objects in an R data file. They are parsed by `rdata` and never evaluated."""

import bz2
import gzip
import importlib.util
import io
import lzma
import re
import warnings
import zlib
from collections import defaultdict
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from assess.io.files import InputFile, encoding_for
from assess.io.text import find_codec
from vpa.arrays import Floats
from vpa.errors import InputError

SUFFIXES = (".rdata", ".rda", ".rds")
LARGEST_UNPACKED = 200_000_000  # bytes
LONGEST_SEQUENCE = 10_000  # R stores 1:n in a few bytes; no age or year axis is longer than this
HEADER = re.compile(rb"(?P<workspace>RD[ABX][23]\r?\n)?(?P<form>[ABX])\r?\n")
SAVE_AGAIN = "In R, load it and save() only the stock and its indices to a new file."
RAW_VECTOR = 24  # type codes of R's serialisation
END_OF_LIST = 254


class RValue:
    """A view of one parsed object. Only what is asked for is converted, so an odd neighbour does no harm."""

    def __init__(self, node: Any = None) -> None:
        self._node = getattr(node, "referenced_object", None) or node

    def _is(self, *types: str) -> bool:
        return self._node is not None and self._node.info.type.name in types

    def pairs(self) -> dict[str, "RValue"]:
        """The members of a pairlist, by name."""
        found = {}
        rest = self
        while rest._is("LIST"):
            first, others = rest._node.value
            found[RValue(rest._node.tag).text()] = RValue(first)
            rest = RValue(others)
        return found

    def slots(self) -> dict[str, "RValue"]:
        """R keeps an object's slots as its attributes."""
        return RValue(getattr(self._node, "attributes", None)).pairs()

    def slot(self, name: str) -> "RValue":
        return self.slots().get(name, RValue())

    @property
    def r_class(self) -> str:
        return self.slot("class").text()

    def members(self) -> list["RValue"]:
        return [RValue(node) for node in self._node.value] if self._is("VEC", "STR") else []

    def text(self) -> str:
        """The first string, or an empty one."""
        if self._is("SYM"):
            return RValue(self._node.value).text()
        if self._is("CHAR"):
            return _decoded(self._node.value or b"")
        return self.texts()[0] if self._is("STR") and self._node.value else ""

    def texts(self) -> list[str]:
        if self._is("STR"):
            return [member.text() for member in self.members()]
        return [f"{number:g}" for number in self.numbers()]

    def numbers(self) -> Floats:
        """NaN for NA, and empty for what is not numeric."""
        if not self._is("REAL", "INT", "LGL"):
            return np.empty(0)
        values = np.ma.filled(self._node.value.astype(float), np.nan)
        return np.where(np.isnan(values), np.nan, values)  # R's NA is a signalling NaN, at which NumPy warns

    def named_numbers(self) -> dict[str, float]:
        """Those that are not NA."""
        pairs = zip(self.slot("names").texts(), self.numbers().tolist(), strict=False)
        return {name: number for name, number in pairs if np.isfinite(number)}


@dataclass(frozen=True)
class Workspace:
    objects: dict[str, RValue]
    stopped_at: str | None = None  # the object that could not be parsed, which hides those after it


def is_r_file(path: Path) -> bool:
    return path.name.lower().endswith(SUFFIXES)


def unpack(file: InputFile) -> bytes:
    """The serialised bytes, whether plain or packed by gzip, bzip2 or xz."""
    packed = io.BytesIO(file.content)
    stream: io.BufferedIOBase = packed
    if file.content.startswith(b"\x1f\x8b"):
        stream = gzip.GzipFile(fileobj=packed)
    elif file.content.startswith(b"BZh"):
        stream = bz2.BZ2File(packed)
    elif file.content.startswith(b"\xfd7zXZ"):
        stream = lzma.LZMAFile(packed)  # noqa: SIM115
    try:
        with stream:
            content = stream.read(LARGEST_UNPACKED + 1)
    except (OSError, EOFError, zlib.error, lzma.LZMAError) as error:
        raise InputError(f"{file.name} is damaged or cut short, and cannot be unpacked. Copy it again.") from error
    if len(content) > LARGEST_UNPACKED:
        raise InputError(f"{file.name} unpacks to more than the limit of {LARGEST_UNPACKED / 1e6:g} MB. {SAVE_AGAIN}")
    if content.startswith(b"version https://git-lfs"):
        raise InputError(f"{file.name} is only a Git LFS pointer to the data. Fetch the file with: git lfs pull")
    if not HEADER.match(content):
        raise InputError(f"{file.name} is not an R data file of R 1.4 or later. {SAVE_AGAIN}")
    return content


def require_rdata() -> None:
    if importlib.util.find_spec("rdata") is None:
        raise InputError('Reading R data files needs rdata. Install it with: pip install "tuna-assess[r]"')


def read_workspace(file: InputFile) -> Workspace:
    """The one object of an .rds file takes the file's name."""
    content = unpack(file)
    header = HEADER.match(content)
    assert header
    try:
        with warnings.catch_warnings(action="ignore"):
            if header["form"] == b"X":
                parser = _binary_parser(content[header.end() :])
                parser.parse_extra_info(parser.parse_versions())
                if header["workspace"]:
                    return _one_by_one(parser)
                whole = RValue(parser.parse_R_object())
            else:
                from rdata.parser import parse_data

                whole = RValue(parse_data(content, altrep_constructor_dict=_compact_forms()).object)
    except Exception as error:  # rdata raises errors of many kinds at what it does not know
        raise InputError(f"{file.name} is damaged, or holds what rdata cannot read. {SAVE_AGAIN}") from error
    return Workspace(whole.pairs() if header["workspace"] else {Path(file.name).stem: whole})


def _one_by_one(parser: Any) -> Workspace:
    """Parsing a workspace whole would lose every object to one that fails, or to the limit on recursion."""
    objects: dict[str, RValue] = {}
    references: list[Any] = []
    while parser.parse_int() != END_OF_LIST:
        name = RValue(parser.parse_R_object(references)).text()
        try:
            objects[name] = RValue(parser.parse_R_object(references))
        except (NotImplementedError, ValueError, RecursionError, AssertionError):
            return Workspace(objects, name)
    return Workspace(objects)


def _binary_parser(content: bytes) -> Any:
    from rdata.parser import RObject, RObjectInfo, RObjectType
    from rdata.parser._xdr import ParserXDR

    class SkipsRawVectors(ParserXDR):
        """rdata stops at a vector of raw bytes, which no stock needs."""

        def parse_R_object(
            self, reference_list: Any = None, bytecode_rep_list: Any = None, info_int: Any = None
        ) -> Any:
            start = self.file.tell()
            flags = int.from_bytes(self.file.read(4))
            if info_int is not None or flags & 0xFF != RAW_VECTOR:
                self.file.seek(start)
                return super().parse_R_object(reference_list, bytecode_rep_list, info_int)
            self.file.read(self.parse_int())
            if flags & 0x200:  # it has attributes
                self.parse_R_object(reference_list)
            return RObject(RObjectInfo(RObjectType.NIL, False, False, False, 0, 0), None, None)

    return SkipsRawVectors(memoryview(content), expand_altrep=True, altrep_constructor_dict=_compact_forms())


def _compact_forms() -> dict[bytes, Any]:
    """How R's compact vectors are expanded. One that is unknown, or too long to be an axis, is left empty."""
    from rdata.parser import DEFAULT_ALTREP_MAP, RObjectInfo, RObjectType

    def empty(_state: Any) -> tuple[Any, Any]:
        return RObjectInfo(RObjectType.REAL, False, False, False, 0, 0), np.empty(0)

    def if_short(expand: Any) -> Any:
        return lambda state: expand(state) if state.value[0] <= LONGEST_SEQUENCE else empty(state)

    forms: dict[bytes, Any] = defaultdict(lambda: empty, DEFAULT_ALTREP_MAP)
    for name in (b"compact_intseq", b"compact_realseq"):
        forms[name] = if_short(forms[name])
    return forms


def _decoded(text: bytes) -> str:
    """Text serves only as names, so a wrong code page changes no number."""
    try:
        return text.decode()
    except UnicodeDecodeError:
        named = encoding_for("the R file")
        codec = find_codec(named) if named else None
        return text.decode(codec or "cp1252", "replace")
