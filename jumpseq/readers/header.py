"""Find the delimiter and the header among the first lines of a text table."""

import csv
import re
from collections import Counter
from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

from jumpseq.errors import InputError
from jumpseq.readers import limits, names
from jumpseq.readers.cells import is_missing, is_number
from jumpseq.readers.options import DELIMITERS, ReadOptions

_BY_PREFERENCE = "\t;,| "
_DIRECTIVE = re.compile(r"#(?!N/A)|@[A-Z]{2}\b|(track|browser)\s+(\w+=|position|hide|pack|full|dense)")
_NO_PUNCTUATION = dict.fromkeys([*(code for code in range(128) if not chr(code).isalnum()), 0xA0])
_WHOLE_CELL_NUMBER = re.compile(r"(?<![^\t;,|])-?[0-9.]+(?![^\t;,|])")

csv.field_size_limit(max(csv.field_size_limit(), limits.LINE_BYTES))


class Header(NamedTuple):
    delimiter: str
    index: int  # of the header among the lines; of the first row, if there are no names
    names: list[str] | None


def split_line(line: str, delimiter: str) -> list[str]:
    """Raises csv.Error if a quote is left open."""
    if delimiter == " ":
        line = line.replace("\t", " ").strip()
    if '"' not in line:
        return line.split() if delimiter == " " else [cell.strip() for cell in line.split(delimiter)]
    cells = next(csv.reader([line + "\n"], delimiter=delimiter, skipinitialspace=True))
    if cells[-1].endswith("\n"):
        raise csv.Error("open quote")
    return [cell.strip() for cell in cells]


def loosely_split(line: str, delimiter: str) -> list[str]:
    try:
        return split_line(line, delimiter)
    except csv.Error:
        return split_line(line.replace('"', ""), delimiter)


def is_directive(line: str) -> bool:
    """A comment, a line of a SAM header, or a genome browser's setting."""
    return bool(_DIRECTIVE.match(line.lstrip('" ')))


def is_blank(line: str) -> bool:
    return not line.strip('\t;,| "\r')


def find_header(lines: Sequence[str], path: str, options: ReadOptions) -> Header:
    """``lines`` holds no blank line."""
    delimiters = DELIMITERS[options.delimiter] if options.delimiter else _BY_PREFERENCE
    body = [index for index, line in enumerate(lines) if not is_directive(line)]
    if not body:
        raise InputError(f"{path} has no rows; give a table with a header and one row for each probe")
    # A header may itself be written as a comment.
    above = [index for index in range(max(body[0] - 3, 0), body[0]) if lines[index].startswith("#")]
    candidates = [*above[::-1], *body[: limits.TITLE_LINES + 1]]
    letters = cache(lambda index: lines[index].casefold().translate(_NO_PUNCTUATION))  # quicker than splitting
    numeric = next((index for index in candidates if len(_WHOLE_CELL_NUMBER.findall(lines[index][:999])) > 1), body[-1])
    for first, second in _pairs_of_names(options):
        for delimiter in delimiters:
            # One name alone is weak evidence, since a gene or a region may be called "start".
            for index in candidates if second else (index for index in candidates if index <= numeric):
                line = lines[index]
                if delimiter not in line or not any(name in letters(index) for name in second or first):
                    continue
                limits.check_columns(path, line.count(delimiter) + 1)
                cells = loosely_split(line.lstrip("# ") if index in above else line, delimiter)
                plain = {names.plain_name(cell) for cell in cells}
                sure = bool(second) and delimiter != " " and index not in above
                named = plain & first and (not second or plain & second)
                if named and (sure or _fits_rows(cells, [lines[k] for k in body if k > index][:5], delimiter)):
                    return Header(delimiter, index, cells)
    return _unnamed_header(lines, body, delimiters, path)


def _pairs_of_names(options: ReadOptions) -> list[tuple[set[str], set[str]]]:
    """Names that mark a header, the surest first."""
    chrom = {names.plain_name(options.chrom_column)} if options.chrom_column else set(names.CHROM)
    pos = {names.plain_name(options.pos_column)} if options.pos_column else {*names.START, *names.POINT}
    agilent, probe = ({"features"}, {"featurenum", "logratio"}), set(names.PROBE)
    pairs = [agilent, (pos, chrom), (set(names.PATH), set(names.SAMPLE)), (probe, {"logrratio"})]
    return [*pairs, (pos, set()), (chrom, set()), (probe, set())]


def _fits_rows(cells: list[str], following: list[str], delimiter: str) -> bool:
    """Whether rows of this width follow, as they do not follow a title that mentions a position."""
    if not following:
        return True
    rows = [loosely_split(line, delimiter) for line in following]
    width = max(index for index, cell in enumerate(cells) if cell) + 1
    return any(map(is_number, rows[0])) and any(width <= len(row) <= len(cells) + 1 for row in rows)


def _unnamed_header(lines: Sequence[str], body: list[int], delimiters: str, path: str) -> Header:
    """No name is known, so the header is the line above the first row of numbers."""
    last = [lines[index] for index in body[-20:]]
    delimiter = next((mark for mark in delimiters if 2 * sum(mark in line for line in last) > len(last)), delimiters[0])
    limits.check_columns(path, max(lines[index].count(delimiter) for index in (body[0], body[-1])) + 1)
    width = Counter(len(loosely_split(line, delimiter)) for line in last).most_common(1)[0][0]
    header = None
    for index in body[: limits.TITLE_LINES + 1]:
        cells = loosely_split(lines[index], delimiter)
        filled = [cell for cell in cells if not is_missing(cell)]
        like_bed = len(cells) > 2 and cells[1].isdecimal() and cells[2].isdecimal()
        if like_bed or (sum(map(is_number, filled)) >= max(min(2, width), len(filled) / 3) and len(cells) >= width):
            return header or Header(delimiter, index, None)
        if len(cells) >= width - 1 and len(filled) >= min(2, width):
            header = Header(delimiter, index, cells)
    if header is None:
        raise InputError(f"{path} is not a table of numbers; it needs a header such as: chrom, pos, sample1, sample2")
    first = next(index for index in body if len(loosely_split(lines[index], delimiter)) >= width - 1)
    return Header(delimiter, first, loosely_split(lines[first], delimiter))
