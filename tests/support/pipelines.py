"""Filling in the pipeline template as a user would, in its yellow cells alone, and reading its answers."""

import io

import openpyxl

from pipexl.workbook.book import read_book
from pipexl.workbook.calculate import calculate
from pipexl.workbook.named_ranges import named_ranges
from tools.kit import Block, styles


def cells_of(book, name):
    block = Block.at(book, book.defined_names[name].attr_text)
    cells = block.sheet[block.address]
    return cells if isinstance(cells, tuple) else ((cells,),)


def records(book, name):
    titles, *rows = ([cell.value for cell in row] for row in cells_of(book, name))
    return [dict(zip(titles, row, strict=True)) for row in rows if row[0]]


def summary_of(book):
    """Calculates it. Returns the rows of the verdict, and those of what to build."""
    book.save(saved := io.BytesIO())
    tables = named_ranges(calculate(read_book(saved.getvalue(), "line.xlsx")), "summary_")
    return [[dict(zip(table.rows[0], row, strict=True)) for row in table.rows[1:]] for table in tables]


def type_in(cell, value):
    assert cell.fill == styles.INPUT.fill, f"{cell} is not yellow"
    cell.value = value


def set_input(book, table, name, value):
    """In its own row, or else in a spare one."""
    rows = cells_of(book, table)
    if not (row := next((row for row in rows if row[0].value == name), None)):
        type_in((row := next(row for row in rows if row[0].value is None))[0], name)
    type_in(row[1], value)


def type_table(book, table, rows):
    for at, cells in enumerate(cells_of(book, table)[1:]):
        values = rows[at] if at < len(rows) else ()
        for column, cell in enumerate(cells):
            type_in(cell, values[column] if column < len(values) else None)


def paste(book, sheet, rows):
    for cell in (cell for row in book[sheet].iter_rows(min_row=4) for cell in row):
        cell.value = None
    for row, values in enumerate(rows, start=4):
        for column, value in enumerate(values, start=1):
            book[sheet].cell(row, column, value)


def filled_in(path, project):
    book = openpyxl.load_workbook(path)
    for name, value in {f"Title_{field}": text for field, text in project.title_block.items()}.items():
        type_in(cells_of(book, name)[0][0], value)
    type_in(cells_of(book, "Sizing")[0][0], "yes" if project.finds_sizes else "no")
    for (table, name), value in project.values.items():
        set_input(book, table, name, value)
    type_table(book, "Sections", project.sections)
    type_table(book, "Conditions", project.conditions)
    type_table(book, "SeaStates", project.sea_states)
    paste(book, "Survey", project.survey)
    paste(book, "Inspection", project.inspection)
    return book
