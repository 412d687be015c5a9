"""From an openpyxl workbook to the bytes of a file, the same on every run."""

import io
import zipfile
from dataclasses import replace
from datetime import datetime

from openpyxl import Workbook
from openpyxl.writer.excel import ExcelWriter

from pipexl.reports.kit import finishing, printing
from pipexl.workbook.book import Book, read_book
from pipexl.workbook.calculate import calculate
from pipexl.workbook.store import with_values


def calculated_bytes(workbook: Workbook) -> bytes:
    """With every formula's value stored, which openpyxl alone cannot do."""
    workbook.properties.creator = "pipexl"
    workbook.properties.created = workbook.properties.modified = datetime(2026, 1, 1)
    calculation = calculate(_written(workbook))
    results = finishing.results_of(calculation)
    for sheet in workbook.worksheets:
        finishing.fit_rows(sheet, results[sheet.title])
        printing.keep_headers(sheet)
    finishing.store_points(workbook, results)
    finished = replace(calculation.book, package=_written(workbook).package)
    return with_values(replace(calculation, book=finished), all_calls_dynamic=True)


def _written(workbook: Workbook) -> Book:
    output = io.BytesIO()
    ExcelWriter(workbook, zipfile.ZipFile(output, "w")).save()
    return read_book(output.getvalue(), "The new workbook")
