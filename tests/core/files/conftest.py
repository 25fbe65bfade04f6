import io

import openpyxl
import pytest

from core.files import read_table


@pytest.fixture
def read():
    """Reads text or bytes as an upload with no name."""

    def read(content, **options):
        return read_table(io.BytesIO(content.encode() if isinstance(content, str) else content), **options)

    return read


@pytest.fixture
def read_column(read):
    """Reads values as the last column of a CSV file, and returns it as a list with None for missing, and the table."""

    def read_column(values, name="x", **options):
        table = read(f"row,{name}\n" + "".join(f'r{row},"{value}"\n' for row, value in enumerate(values)), **options)
        column = table.frame[name]
        return column.astype(object).where(column.notna(), None).tolist(), table

    return read_column


@pytest.fixture
def xlsx():
    """A workbook's bytes from the rows of each sheet. `edit` can change the workbook before it is saved."""

    def xlsx(edit=None, **sheets):
        book = openpyxl.Workbook()
        book.remove(book.active)
        for name, rows in sheets.items():
            sheet = book.create_sheet(name)
            for row in rows:
                sheet.append(row)
        if edit:
            edit(book)
        saved = io.BytesIO()
        book.save(saved)
        return saved.getvalue()

    return xlsx
