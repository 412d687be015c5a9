"""The pipeline template's workbook, and the pieces of formula that its sheets share."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

from openpyxl.worksheet.formula import ArrayFormula

from pipexl.analysis.ranking import ERROR, MOST_PRESSING_FIRST
from pipexl.reports.kit.content import put
from tools.kit import Block, Live, Page, highlights, new_book, styles

TITLE = "Pipeline"
LEAST_PRESSING_FIRST = MOST_PRESSING_FIRST[::-1]
NOT_FOUND, OFF = "not found", "off"
SIZING = "Sizing"
"""The switch for the searches, which take most of the time."""
STEP = 1_000_000
"""A key is so many times a verdict's level, plus the UR. The greatest key governs."""

_COLOURS = styles.VERDICT_COLOURS | {ERROR: styles.VERDICT_COLOURS["fail"]}


class Sheets:
    def __init__(self) -> None:
        self.book = new_book(TITLE)

    def page(self, name: str, subtitle: str, widths: Sequence[float], *, landscape: bool = True) -> Page:
        page = Page(self.book, name, widths, landscape=landscape)
        page.title(f"{TITLE}  |  {name}", subtitle)
        return page

    def order(self, *names: str) -> None:
        for at, name in enumerate(names):
            self.book.move_sheet(name, at - self.book.sheetnames.index(name))


def fetched(call: Live, titles: Block | str, numbers: Block) -> Live:
    """Those columns of a table, with a row for each of `numbers`."""
    return Live(f'IFERROR(HLOOKUP({titles},{call},{numbers}+1,FALSE),"")')


class Grid:
    """Blocks of plain cells down a sheet that is not printed."""

    def __init__(self, page: Page) -> None:
        self.page = page

    def block(self, heading: str, titles: list[str], rows: int) -> Block:
        """Returns its body, yet to be filled."""
        page = self.page
        page.write(0, heading, styles.GROUP)
        page.row += 1
        for column, title in enumerate(titles):
            page.write(column, title or None, styles.HEADER)
        body = page.block(rows + 1, len(titles)).body
        page.row += rows + 2
        return body


def fill(column: Block, formulas: list[str]) -> Block:
    for row, formula in enumerate(formulas):
        column.cell(row).put(Live(formula))
    return column


def numbered(column: Block) -> Block:
    for row in range(column.rows):
        put(column.sheet.cell(column.top + row, column.left), row + 1)
    return column


def header(body: Block) -> Block:
    return replace(body, top=body.top - 1, rows=1)


def constants(values: Iterable[str | int]) -> str:
    return "{" + ",".join(f'"{each}"' if isinstance(each, str) else str(each) for each in values) + "}"


def setting(table: str, name: str, column: int = 2) -> str:
    """The Value of a row of an inputs table, as text. Empty where there is none."""
    return f'IFERROR(TRIM(VLOOKUP("{name}",{table},{column},FALSE)&""),"")'


def name_key(names: object) -> str:
    """As pipexl compares names."""
    return f'LOWER(SUBSTITUTE(SUBSTITUTE(SUBSTITUTE({names}&""," ",""),"-",""),"_",""))'


def column_keys() -> str:
    """Of each header of Sections, without its unit."""
    titles = 'SUBSTITUTE(SUBSTITUTE(INDEX(Sections,1,0)&"","[","("),",","(")'
    return name_key(f'LEFT({titles},FIND("(",{titles}&"(")-1)')


def briefly(reason: object) -> str:
    """The first sheet says once that no POF is judged."""
    return f'SUBSTITUTE({reason}&""," No POF was calculated.","")'


def level(word: str) -> int:
    return LEAST_PRESSING_FIRST.index(word) + 1


def level_of(cell: object) -> str:
    """Whatever is not a verdict, a blank too, counts as an error."""
    return f"IFERROR(MATCH({cell},{constants(LEAST_PRESSING_FIRST)},0),{level(ERROR)})"


def word_of(level: object) -> str:
    words = ",".join(f'"{word}"' for word in LEAST_PRESSING_FIRST)
    return f'IFERROR(CHOOSE({level},{words}),"{ERROR}")'


def key_of(verdict: object, ur: object) -> str:
    held = f'IF(ISNUMBER({ur}),IF({ur}>1E5,1E5,IF({ur}<0,0,{ur})),IF({ur}="infinite",2E5,0))'
    return f"{STEP}*{level_of(verdict)}+{held}"


def number(cells: object) -> str:
    """As N() does for one cell."""
    return f"IF(ISNUMBER({cells}),{cells},0)"


def over(block: Block, formula: object) -> Block:
    """An array formula that fills just that block, in any host."""
    block.sheet[block.cell(0).address] = ArrayFormula(block.address, f"={formula}")
    return block


def results_by_column(page: Page, key: Block, columns: Mapping[str, tuple[object, str]]) -> Block:
    """An array formula and a format for each title. A row is filled where `key` is."""
    table = results(page, list(columns), [()] * key.rows, [format for _, format in columns.values()])
    for at, (formula, _) in enumerate(columns.values()):
        over(table.body.column(at), f'IF({key}="","",{formula})')
    return table


def results(page: Page, titles: Sequence[str], rows: Sequence[Sequence[object]], formats: Sequence[str]) -> Block:
    """A table of formulas, ruled only as far as it is filled. Returns it with its header."""
    table = page.block(len(rows) + 1, len(titles))
    page.table_row(titles, formats, styles.HEADER)
    for row in rows:
        page.table_row([Live(str(each)) for each in row] or [None] * len(titles), formats, styles.SPILLED)
    for at, title in enumerate(titles):
        column = table.body.column(at)
        if title == "Verdict":
            highlights.colour_words(column, _COLOURS, border=styles.UNDERLINED)
    return table


def rule(table: Block) -> None:
    """It comes after a table's other looks, since LibreOffice applies only the first that holds."""
    for at in range(table.columns):
        highlights.when(table.body.column(at), f'${table.body.cell(0).address}<>""', border=styles.UNDERLINED)


def colour_verdicts(cells: Block) -> None:
    highlights.colour_words(cells, _COLOURS)
