"""Tables as people save them: CSV in any common encoding and dialect, or a workbook."""

import codecs
import csv
import io
import math
import re
import unicodedata
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any

from hydrogeo.formats.sources import Source, is_web_page, source_of

SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx", ".xls")
NAME_FIELDS = (
    "name",
    "label",
    "outlet",
    "culvert",
    "basin",
    "site",
    "culvert_id",
    "outlet_id",
    "id",
)
_BLANKS = {"", "-", "--", "—", "na", "n/a", "#n/a", "nan", "null", "none"}
_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?")
_DECIMAL_COMMA = re.compile(r"[+-]?\d*,\d+([eE][+-]?\d+)?")
# A run of accented letters, a byte that Windows-1252 lacks, or a piece of UTF-8.
_NOT_WESTERN = re.compile(rb"[\x80-\xff]{4}|[\x81\x8d\x8f\x90\x9d]|[\xc2\xc3][\x80-\xbf]")
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}(,\d{3})+(\.\d+)?")
_DOT_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}(\.\d{3})+(,\d+)?")


def key_of(heading: str) -> str:
    """A heading without its case, spaces and punctuation.

    >>> key_of(" Area (km²) ")
    'area_km2'
    """
    return re.sub(r"[\W_]+", "_", unicodedata.normalize("NFKC", heading).casefold()).strip("_")


def label_of(value: Any) -> str | None:
    """A name or a code as text, so that 41, 41.0 and " 41" are the same; None if blank."""
    if isinstance(value, float):
        return None if math.isnan(value) else f"{value:.15g}"
    text = "" if value is None else str(value).strip()
    return None if text in ("", "<NA>", "NaT") else text


def code_of(value: Any) -> str | None:
    """A label to look up in a table: neither case nor a number's spelling matters."""
    label = label_of(value)
    if label is not None and re.fullmatch(r"\d{1,15}(,0{1,2}|\.\d*([eE]\+?\d\d?)?)?", label):
        return label_of(float(label.replace(",", ".")))
    return label and label.casefold()


@dataclass(frozen=True)
class Sheet:
    """The cells of a file, as trimmed text."""

    source: Source
    rows: list[list[str]]

    def number(self, text: str, line: int) -> float | None:
        """A cell's value; None if it is blank."""
        plain = text.replace("\N{MINUS SIGN}", "-")
        plain = re.sub(r"(?<=\d)[\s'](?=\d{3}\b)", "", plain)
        if plain.casefold() in _BLANKS:
            return None
        commas, points = self._decimal_marks
        if commas and not points and _DOT_GROUPED.fullmatch(plain):
            plain = plain.replace(".", "")
        if _GROUPED.fullmatch(plain) and ("." in plain or (points and not commas)):
            plain = plain.replace(",", "")
        elif _GROUPED.fullmatch(plain) and not commas:
            raise self.source.error(
                f"line {line}: the comma in {text!r} may mark decimals or thousands. "
                "Write the number with a point, or with no separator."
            )
        elif _DECIMAL_COMMA.fullmatch(plain):
            plain = plain.replace(",", ".")
        if not _NUMBER.fullmatch(plain) or not math.isfinite(float(plain)):
            raise self.source.error(f"line {line}: {text!r} is not a number.")
        return float(plain)

    @cached_property
    def _decimal_marks(self) -> tuple[bool, bool]:
        """Whether any cell shows beyond doubt that decimals follow a comma; a point."""
        cells = [cell for row in self.rows for cell in row]
        return (
            any(_DECIMAL_COMMA.fullmatch(cell) and not _GROUPED.fullmatch(cell) for cell in cells),
            any("." in c and _NUMBER.fullmatch(c) and not _DOT_GROUPED.fullmatch(c) for c in cells),
        )

    def table(self, is_header: Callable[[list[str]], bool], expected: str) -> "Table":
        """What lies under the first row whose keys pass a test. Titles and notes are left out."""
        for start, row in enumerate(self.rows):
            if is_header([key_of(cell) for cell in row]):
                return self._table_at(start)
        first = max(self.rows[:20], key=lambda row: sum(map(bool, row)))
        raise self.source.error(
            f"no row of headings was found. It needs {expected}, and has {', '.join(first)[:200]}."
        )

    def _table_at(self, start: int) -> "Table":
        headings = self.rows[start]
        keys = [key_of(heading) for heading in headings]
        if twice := [key for key in keys if key and keys.count(key) > 1]:
            raise self.source.error(f"two columns are headed {twice[0]}. Rename one.")
        rows: list[Row] = []
        after_gap = False
        for line, cells in enumerate(self.rows[start + 1 :], start + 2):
            filled = [cell for cell in cells if cell]
            after_gap |= bool(rows) and not filled
            is_note = len(filled) == 1 and (after_gap or filled[0].startswith("#"))
            if not filled or is_note or cells == headings:
                continue
            if any(cells[len(keys) :]):
                raise self.source.error(
                    f"line {line} has more cells than there are headings. "
                    "Put quotes round any text that holds the separator."
                )
            rows.append(Row(self, line, dict(zip(keys, cells, strict=False))))
        if not rows:
            raise self.source.error("there are headings, but no rows under them.")
        named = {key: heading for key, heading in zip(keys, headings, strict=True) if key}
        return Table(self.source, named, rows, [c for row in self.rows[:start] for c in row if c])


@dataclass(frozen=True)
class Row:
    sheet: Sheet
    line: int
    cells: dict[str, str]

    def text(self, key: str) -> str:
        return self.cells.get(key, "")

    def number(self, key: str, low: float = -math.inf, high: float = math.inf) -> float | None:
        """A value above `low` and at most `high`; None if the cell is blank or absent."""
        value = self.sheet.number(self.text(key), self.line)
        if value is not None and not low < value <= high:
            limit = f"above {low:g}" + (f" and at most {high:g}" if high < math.inf else "")
            raise self.sheet.source.error(
                f"line {self.line}: {key} is {value:g}; it must be {limit}."
            )
        return value


@dataclass(frozen=True)
class Table:
    source: Source
    headings: dict[str, str]  # as typed, by key
    rows: list[Row]
    titles: list[str] = field(default_factory=list)  # the cells above the headings

    def __iter__(self) -> Iterator[Row]:
        return iter(self.rows)

    def first_of(self, *keys: str) -> str | None:
        return next((key for key in keys if key in self.headings), None)


def read_table(path: Path, *required: str) -> Table:
    """A table that has all of these columns."""
    return read_sheet(path).table(
        lambda keys: set(required) <= set(keys), "columns " + ", ".join(required)
    )


def read_sheet(path: Path) -> Sheet:
    source = source_of(path)
    if source.file.is_dir():
        raise source.error("this is a folder, not a table.")
    data = source.file.read_bytes()
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise source.error("this is an old Excel file. Save it as .xlsx or CSV.")
    raw = _workbook_rows(source, data) if data.startswith(b"PK") else _text_rows(source, data)
    rows = [[cell.replace("\u200b", "").strip() for cell in row] for row in raw]
    if not any(cell for row in rows for cell in row):
        raise source.error("the file is empty. It should be a table.")
    return Sheet(source, rows)


def decode(source: Source, data: bytes) -> str:
    """Text in UTF-8 or UTF-16, or else in the Western Windows code page."""
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return data.decode("utf-16", "replace")
    if len(data) > 3 and data[:200].count(0) > len(data[:200]) / 3:
        return data.decode("utf-16-be" if data[0] == 0 else "utf-16-le", "replace")
    try:
        return data.decode("utf-8-sig")
    except UnicodeDecodeError:
        if b"\0" not in data and (found := _NOT_WESTERN.search(data)):
            line = data[: found.start()].count(b"\n") + 1
            raise source.error(
                f"line {line} is in an unknown encoding. Save the file as UTF-8."
            ) from None
        return data.decode("cp1252", "replace")


def _text_rows(source: Source, data: bytes) -> list[list[str]]:
    text = decode(source, data).rstrip("\x1a")
    if "\0" in text or is_web_page(data[:512]):
        raise source.unreadable("a table", "it is not text")
    lines = [line for line in re.sub(r'"[^"]*"', "x", text).splitlines() if line.strip()]
    lines = [line for line in lines if not line.startswith("#")] or lines
    # Commas come last, because they also stand in decimals and in prose.
    shares = {mark: sum(mark in line for line in lines) for mark in "\t;|,"}
    delimiter = next(mark for mark, count in shares.items() if count >= 0.75 * max(shares.values()))
    stream = io.StringIO(text, newline="")
    try:
        return list(csv.reader(stream, delimiter=delimiter, skipinitialspace=True))
    except csv.Error as error:
        raise source.unreadable("a table", error) from None


def _workbook_rows(source: Source, data: bytes) -> list[list[str]]:
    import openpyxl  # slow to import

    try:
        book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
        sheets = {
            sheet.title: [[_cell_text(cell) for cell in row] for row in sheet.values]
            for sheet in book.worksheets
        }
    except Exception as error:  # openpyxl lets out whatever its zip and XML readers raise
        raise source.unreadable("a workbook", error) from None
    filled = [name for name, rows in sheets.items() if any(any(row) for row in rows)]
    if source.layer in sheets or (source.layer is None and len(filled) < 2):
        return sheets[source.layer or (filled or list(sheets))[0]]
    raise source.error(
        f'name one of its sheets ({", ".join(filled)}), as in "{source.file.name}|layername=NAME".'
    )


def _cell_text(value: Any) -> str:
    return label_of(value) or ""
