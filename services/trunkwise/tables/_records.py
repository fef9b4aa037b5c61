"""Splits CSV text into rows, finding its delimiter and its header among titles and empty lines."""

import csv
import io
import re
from collections.abc import Callable, Iterator
from itertools import islice
from typing import NamedTuple

from trunkwise_schemas._wording import quote
from trunkwise_schemas.errors import InvalidRequestError, MalformedRequestError

_DELIMITERS = ",;\t|"
_HEADER_WITHIN = 100  # rows that are not empty
_SEP_LINE = re.compile(r'\A"?sep=(.)"?[,;\t ]*(\r\n|\r|\n)', re.IGNORECASE)

Record = tuple[int, list[str]]


class Layout(NamedTuple):
    """A table's delimiter, its header, and the rows under that."""

    delimiter: str
    header_row: int
    header: list[str]
    rows: Iterator[Record]


def _records(text: str, delimiter: str, *, padded: bool) -> Iterator[Record]:
    """Yield the rows that are not empty, numbered as a spreadsheet does."""
    source = io.StringIO(text, newline="")
    lines = iter(source.readline, "")
    reader = csv.reader(lines, delimiter=delimiter, strict=True, skipinitialspace=padded)
    number = 0
    while True:
        start, number = source.tell(), number + 1
        try:
            cells = next(reader)
        except StopIteration:
            return
        except csv.Error:
            # A stray quote would swallow the rows after it. Read its line alone, as a spreadsheet would.
            source.seek(start)
            line = source.readline().rstrip("\r\n")
            if len(line) > csv.field_size_limit():
                raise MalformedRequestError(
                    f"Row {number} has over {csv.field_size_limit():,} characters. Check that the file is CSV."
                ) from None
            cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=padded))
            reader = csv.reader(iter(source.readline, ""), delimiter=delimiter, strict=True, skipinitialspace=padded)
        if "".join(cells).strip():
            yield number, cells


def lay_out(text: str, lacks: Callable[[list[str]], list[str]]) -> Layout:
    """Find the first row for which `lacks` names no missing column, under the delimiter that gives one."""
    text = text.lstrip("\ufeff").rstrip("\x1a\x00")
    delimiters = _DELIMITERS
    if (declared := _SEP_LINE.match(text)) and declared[1] not in '"\r\n ':  # a spreadsheet hides this line
        text, delimiters = text[declared.end() :], declared[1]
    opening = text[:100_000]
    candidates = [
        (len(missing := lacks(cells[:1000])), number, -len(cells), delimiter, cells, missing)
        for delimiter in delimiters
        for number, cells in islice(_records(opening, delimiter, padded=True), _HEADER_WITHIN)
    ]
    if not candidates:
        raise InvalidRequestError("The file is empty. Give a header row and a row for each entry.")
    _, header_row, _, delimiter, header, missing = min(candidates)
    if missing:
        raise InvalidRequestError(
            f"The file has no header row with a column for {' and for '.join(missing)}. The nearest is row "
            f"{header_row}: {', '.join(map(quote, header[:12]))}. Rename or add the column."
        )
    # Spaces after a delimiter are layout if the header has them too, and otherwise part of a name.
    as_typed = dict(islice(_records(opening, delimiter, padded=False), _HEADER_WITHIN)).get(header_row, header)
    padded = len(as_typed) > 1 and all(cell.startswith(" ") for cell in as_typed[1:] if cell)
    rows = _records(text, delimiter, padded=padded)
    header = next((cells for number, cells in rows if number >= header_row), header)
    return Layout(delimiter, header_row, header, rows)
