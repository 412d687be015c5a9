"""The warning over a list whose results end before it does, as they do where a host cannot spill."""

from dataclasses import replace

from openpyxl.styles import Font

from tools.kit import Block, Live, highlights, styles

SHORT = (
    "Some rows of this list have no result, and are NOT CHECKED. Mend any error, keep the rows in the yellow cells, "
    "and clear what is under the results. In Excel 2016 or 2019, enter each result again over more rows."
)
_END = f'>0,"{SHORT}","")'


def say_if_short(cases: Block, results: Block) -> None:
    """`results` is a column with a cell for each row under the header of `cases`. A cell that is missed turns red.

    The words go in the line over the header, if that is free, as Template.case_list leaves it.
    """
    first_row = ":".join(f"${cases.body.cell(0, column).address}" for column in (0, cases.columns - 1))
    highlights.when(results, f"AND(ISBLANK({{0}}),COUNTA({first_row})>0)", fill=styles.fill(styles.RED))
    line = _line_over(cases)
    if cases.sheet.cell(line.top, line.left).value is None:
        line.put(Live(f"IF(0{_END}"))
        highlights.when(line, '{0}<>""', font=Font(color=styles.WHITE, bold=True), fill=styles.fill(styles.RED))
        cases.sheet.row_dimensions[line.top].height = 27
    _count_in(line, f"SUMPRODUCT((1-ISBLANK({cases.body.address}))*ISBLANK({results.address}))")


def say_if_rows_below(cases: Block) -> None:
    """For a list with nothing under it: what is typed there is read by no formula."""
    below = replace(cases, top=cases.top + cases.rows, rows=highlights.ROWS_BELOW)
    _count_in(_line_over(cases), f"COUNTA({below.address})")


def _line_over(cases: Block) -> Block:
    return Block(cases.sheet, max(cases.top - 1, 1), 1)


def _count_in(line: Block, count: str) -> None:
    if (said := str(line.sheet.cell(line.top, line.left).value)).endswith(_END):
        line.put(Live(f"{said.removeprefix('=').removesuffix(_END)}+{count}{_END}"))
