"""What VPA-2BOX's three files share: their comment marks, and the refusal of an option."""

import re

from assess.io.archives.free_format import Lines
from assess.io.files import InputFile
from vpa.errors import InputError

OLD_COMMENT = re.compile(r"\*|-(?!\s*[\d.])")  # version 3.01 also allowed these in the first column


def lines_of(file: InputFile, marks: str = "#!_", end_mark: str = "@") -> Lines:
    return Lines(file, lambda line: line.lstrip()[0] in marks or bool(OLD_COMMENT.match(line)), end_mark)


def unsupported(lines: Lines, feature: str) -> InputError:
    return InputError(
        f"{lines.name}, line {lines.number}: this run uses {feature}, which tuna-assess does not support."
    )
