"""An input file, held as bytes so that a result can keep exactly what was read."""

import hashlib
from dataclasses import dataclass, field
from pathlib import Path

from vpa.errors import InputError

MAX_FILE_BYTES = 500_000_000


@dataclass(frozen=True)
class InputFile:
    """The bytes of one file, under the name that messages use for it."""

    name: str
    content: bytes = field(repr=False)
    sheet: str | None = None

    @classmethod
    def open(cls, path: str | Path) -> "InputFile":
        """Read a file. `book.xlsx#catch` names one sheet of a workbook."""
        path = Path(path)
        sheet = None
        if "#" in path.name and not path.exists():
            name, sheet = path.name.split("#", 1)
            path = path.with_name(name)
        if not path.is_file():
            found = "is not an ordinary file" if path.exists() else "does not exist"
            raise InputError(f"{path} {found}. Check the name and the folder.")
        try:
            size = path.stat().st_size
            if size > MAX_FILE_BYTES:
                raise InputError(
                    f"{path} holds {size / 1e6:,.0f} MB; the limit is {MAX_FILE_BYTES / 1e6:,.0f} MB. "
                    "Check that it is the right file."
                )
            return cls(path.name, path.read_bytes(), sheet)
        except OSError as error:
            raise InputError(f"{path} cannot be read: {error.strerror}.") from error

    @property
    def label(self) -> str:
        """The name, with the sheet if there is one."""
        return self.name if self.sheet is None else f"{self.name}#{self.sheet}"

    @property
    def sha256(self) -> str:
        return hashlib.sha256(self.content).hexdigest()
