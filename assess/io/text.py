"""Bytes to text, in the encodings that spreadsheets and older programs write."""

import codecs
import re

from assess.io.files import InputFile
from vpa.errors import InputError

# UTF-32 comes first because its little-endian mark begins with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
    (codecs.BOM_UTF8, "utf-8"),
)
_NOT_TEXT = {
    b"PK\x03\x04": "a workbook or zip archive",
    b"\xd0\xcf\x11\xe0": "an old .xls workbook or a password-protected one",
    b"\x1f\x8b": "a gzip archive",
    b"%PDF": "a PDF document",
    b"{\\rtf": "a rich-text document",
    b"\x89PNG": "an image",
    b"\xff\xd8\xff": "an image",
}
_CONTROLS = [chr(code) for code in (*range(9), *range(14, 32))]  # form feeds pass: Fortran listings have them
_KANA_OR_FULL_WIDTH = re.compile("[\u3000-\u30ff\uff01-\uff5e\u2212年歳才齢]")


def decode(file: InputFile) -> str:
    """The text of a file, without a byte-order mark and with every line ending in a line feed."""
    for start, kind in _NOT_TEXT.items():
        if file.content.startswith(start):
            raise InputError(f"{file.label} is {kind}, not text. Save it as text (a table as CSV or .xlsx).")
    encoding = _encoding(file.content)
    try:
        text = file.content.decode(encoding)
    except UnicodeDecodeError as error:
        line = file.content[: error.start].decode(encoding, "replace").count("\n") + 1
        raise InputError(
            f"{file.label}, line {line}: byte 0x{file.content[error.start]:02X} is not {encoding} text, "
            "so the file is binary, damaged or in another encoding. Save it as UTF-8."
        ) from error
    text = text.lstrip("\ufeff").rstrip("\x1a\x00")  # DOS ended its files with Ctrl-Z
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    if controls := [text.index(control) for control in _CONTROLS if control in text]:
        line = text.count("\n", 0, min(controls)) + 1
        raise InputError(
            f"{file.label}, line {line}: found the control character 0x{ord(text[min(controls)]):02X}, "
            "so the file is binary or damaged. Save it as UTF-8 text."
        )
    return text


def _encoding(content: bytes) -> str:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    # In UTF-16 every digit and separator has a zero byte, always on the same side.
    start = content[:4000].rstrip(b"\0")
    even, odd = start[0::2].count(0), start[1::2].count(0)
    if max(even, odd) > len(start) / 8 and min(even, odd) < max(even, odd) / 4:
        return "utf-16-be" if even > odd else "utf-16-le"
    if content.isascii() or _decodes(content, "utf-8"):
        return "utf-8"
    page = _code_page(content)
    # UTF-8 with a stray byte must be refused: as Windows-1252, its sound letters would be garbled.
    as_utf8 = "".join(re.findall("[^\x00-\x7f]", content[:1_000_000].decode("utf-8", "replace")))
    return "utf-8" if page == "cp1252" and 2 * as_utf8.count("\ufffd") < len(as_utf8) else page


def _code_page(content: bytes) -> str:
    """Shift-JIS or Windows-1252. Many short files are valid in both."""
    if not _decodes(content, "cp932"):
        return "cp1252"
    if not _decodes(content, "cp1252") or _KANA_OR_FULL_WIDTH.search(content.decode("cp932")):
        return "cp932"
    if not re.search(rb"[\x88-\x98]", content):  # every common kanji starts with one of these bytes
        return "cp1252"
    from charset_normalizer import from_bytes

    words = b" ".join(re.findall(rb"[A-Za-z]*[\x80-\xff][\x40-\xff]*", content[:1_000_000]))
    best = from_bytes(words, cp_isolation=["cp932", "cp1252"]).best()
    return best.encoding if best else "cp1252"


def _decodes(content: bytes, encoding: str) -> bool:
    try:
        content.decode(encoding)
    except UnicodeDecodeError:
        return False
    return True
