"""Excel workbooks (.xlsx).

Calamine reads the values quickly, but drops error cells and number formats, and allocates the whole rectangle
that a sheet spans. A pass over the sheet's XML supplies the first two and guards against the third.
"""

import io
import re
import zipfile
from collections.abc import Iterator
from xml.etree import ElementTree

from python_calamine import CalamineSheet, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from .._checks import counted
from . import _limits
from ._report import Report
from ._workbook import Sheet, as_displayed, display_rule

_BYTES_A_CELL = 32
_PER_CENT_FORMATS = {"9": "0%", "10": "0.00%"}
_CELL = rb"<(?:\w+:)?c\s"
_PLACE_OF_VALUE = re.compile(_CELL + rb"[^>]*?\br=[\"']([A-Za-z]+)(\d+)[\"'][^>]*(?<!/)>")
_PLACE = rb'(?=[^>]*?\br="([A-Z]+)(\d+)")'
_ERROR = re.compile(_CELL + _PLACE + rb'[^>]*?\bt="e"[^>]*(?<!/)>(?:<f[^>]*/>|<f[^>]*>[^<]*</f>)?<(?:\w+:)?v>([^<]+)')
_UNCALCULATED = re.compile(rb'<c\s(?![^>]*t="str")[^>]*><f[^>]*>[^<]*</f>(?:<v ?/>|<v></v>)?</c>')


class Xlsx:
    def __init__(self, data: bytes) -> None:
        self._archive = zipfile.ZipFile(io.BytesIO(data))
        # The limit was checked on declared sizes, so a part that is larger than declared must fail here.
        if damaged := self._archive.testzip():
            raise zipfile.BadZipFile(damaged)
        self._book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        sheets = [sheet for sheet in self._book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
        self.names = tuple(sheet.name for sheet in sheets)
        self.hidden = {sheet.name for sheet in sheets if sheet.visible != SheetVisibleEnum.Visible}
        self._parts = self._sheet_parts()
        self._checked: set[str] = set()
        self._loaded: dict[str, CalamineSheet] = {}

    def glance(self, name: str, rows: int) -> tuple[list[list[object]], int]:
        sheet = self._load(name)
        return [list(row) for row in sheet.to_python(nrows=rows)], sheet.height

    def sheet(self, name: str, report: Report) -> Sheet:
        sheet = self._load(name)
        rows: list[list[object]] = sheet.to_python(skip_empty_area=False)  # type: ignore[assignment]
        rules = self._display_rules()
        styled = re.compile(_CELL + _PLACE + rb'[^>]*?\bs="(%b)"[^>]*(?<!/)>' % b"|".join(rules))
        uncalculated = 0
        for block in self._blocks(name):
            for row, column, style in _places(styled, block, rows) if rules else ():
                rows[row][column] = as_displayed(rows[row][column], rules[style])
            for row, column, error in _places(_ERROR, block, rows) if b't="e"' in block else ():
                rows[row][column] = error.decode()
            if b"</f>" in block:
                uncalculated += len(_UNCALCULATED.findall(block))
        if uncalculated:
            report.note(
                f"No result is saved for {counted(uncalculated, 'formula')}, so those cells are empty. "
                "Open the workbook in Excel and save it to fill them."
            )
        return Sheet(rows, [(*start, *end) for start, end in sheet.merged_cell_ranges or []])

    def _load(self, name: str) -> CalamineSheet:
        if name not in self._loaded:
            if name not in self._checked:
                self._check_extent(name)
                self._checked.add(name)
            self._loaded = {name: self._book.get_sheet_by_name(name)}
        return self._loaded[name]

    def _check_extent(self, name: str) -> None:
        height = width = 0
        for block in self._blocks(name):
            if places := _PLACE_OF_VALUE.findall(block):
                width = max(width, *map(_column_number, {letters for letters, _ in places}))
                height = max(height, *map(int, {digits for _, digits in places}))
            try:
                _limits.check_shape(columns=width)
                _limits.check_unpacked(_BYTES_A_CELL * height * width)
            except _limits.TooLargeError as error:
                raise _limits.TooLargeError(f"{error} Look for stray cells in the sheet '{name}'.") from None

    def _blocks(self, name: str) -> Iterator[bytes]:
        """The sheet's XML, in pieces that end between rows."""
        with self._archive.open(self._parts[name]) as part:
            pending = bytearray()
            while block := part.read(2**22):
                whole, end, rest = block.rpartition(b"row>")
                if end:
                    yield bytes(pending) + whole + end
                    pending.clear()
                pending += rest
            yield bytes(pending)

    def _xml(self, part: str) -> ElementTree.Element:
        return ElementTree.fromstring(self._archive.read(part))

    def _sheet_parts(self) -> dict[str, str]:
        targets = {link.get("Id"): link.get("Target", "") for link in self._xml("xl/_rels/workbook.xml.rels")}
        parts = {}
        for sheet in self._xml("xl/workbook.xml").iterfind("{*}sheets/{*}sheet"):
            target = next(targets[value] for key, value in sheet.attrib.items() if key.endswith("}id"))
            parts[sheet.attrib["name"]] = "xl/" + target.removeprefix("/").removeprefix("xl/")
        return parts

    def _display_rules(self) -> dict[bytes, str]:
        if "xl/styles.xml" not in self._archive.namelist():
            return {}
        styles = self._xml("xl/styles.xml")
        formats = _PER_CENT_FORMATS | {
            each.get("numFmtId", ""): each.get("formatCode", "") for each in styles.iterfind("{*}numFmts/{*}numFmt")
        }
        return {
            b"%d" % index: rule
            for index, style in enumerate(styles.iterfind("{*}cellXfs/{*}xf"))
            if (rule := display_rule(formats.get(style.get("numFmtId", ""), "")))
        }


def _column_number(letters: bytes) -> int:
    return sum((letter - 64) * 26**power for power, letter in enumerate(reversed(letters.upper())))


def _places(pattern: re.Pattern[bytes], block: bytes, rows: list[list[object]]) -> Iterator[tuple[int, int, bytes]]:
    for letters, digits, found in pattern.findall(block):
        row, column = int(digits) - 1, _column_number(letters) - 1
        if row < len(rows) and column < len(rows[row]):
            yield row, column, found
