"""What VPA-2BOX's three files share: their comment marks, and the refusal of an option."""

from assess.io.archives.free_format import Lines
from assess.io.files import InputFile
from vpa.errors import InputError


def lines_of(file: InputFile, marks: str = "#!_", end_mark: str = "@") -> Lines:
    return Lines(file, lambda line: line.lstrip()[0] in marks, end_mark)


def unsupported(lines: Lines, feature: str) -> InputError:
    return InputError(
        f"{lines.name}, line {lines.number}: this run uses {feature}, which tuna-assess does not support."
    )
