"""The sheets of the pipeline template that a user fills in."""

from collections.abc import Sequence
from dataclasses import replace

from openpyxl.styles import Alignment

from pipexl.codes.rp_f105.soil import SOILS
from pipexl.graph import Rows
from pipexl.reports.kit.content import drop_down, put
from tools.kit import (
    GENERAL,
    INPUT_WIDTHS,
    TEXT,
    Block,
    Input,
    entry_table,
    highlights,
    inputs_table,
    styles,
)
from tools.sheets.template import HOW_TO_FILL, ILLUSTRATIVE
from tools.templates.pipeline.project import BASIS, INSPECTION, LOADS, PHASES, Project
from tools.templates.pipeline.sheets import Sheets

MOST_SECTIONS = 20
MODELS = ("burst", "collapse", "propagation", "local_buckling", "stability", "free_span", "corrosion")
SECTION_COLUMNS = {
    "Section": TEXT,
    "KP from": GENERAL,
    "KP to": GENERAL,
    "Shallowest (m)": GENERAL,
    "Deepest (m)": GENERAL,
    "wall_thickness (mm)": GENERAL,
    "concrete_thickness (mm)": GENERAL,
    "soil": TEXT,
    "shear_strength (kPa)": GENERAL,
    "Class in operation": TEXT,
    "trench_depth (m)": GENERAL,
    "trench_angle (deg)": GENERAL,
}
SECTION_TITLES = list(SECTION_COLUMNS)
SPARE_COLUMNS = 3
_SEA_ROWS = 60
CONDITION_COLUMNS = ("Section", "Return period", "Wave height (m)", "Peak period (s)", "Current velocity (m/s)")
PASTED = {"Survey": (1000, 20), "Inspection": (4500, 24)}
"""The rows and columns of each place to paste. Of over 100,000 cells, LibreOffice passes only the filled part."""

_PHASE_NOTES = {
    "Installation": ("Installation", "As laid. Each row replaces that of Basis, and a column of Sections."),
    "SystemTest": ("System test", "Flooded. The steel is cold and has not corroded."),
    "Operation": ("Operation", "A section's Class in operation replaces this safety class."),
    "LayLoads": ("Loads in laying", "For local buckling. Take them from the lay analysis, at the sagbend."),
    "OperatingLoads": ("Loads in operation", "For local buckling on the seabed. A span's loads are calculated."),
}
_CENTRED = Alignment(horizontal="center")
_STEERING = Input("where", help='Picks the rows by hand, as in "Event = Freespan". Blank: by the kind of each row')


def _filled(project: Project, table: str, rows: Sequence[Input | str]) -> list[Input | str]:
    return [
        replace(row, value=project.values.get((table, row.name), row.value)) if isinstance(row, Input) else row
        for row in rows
    ]


def basis_sheet(sheets: Sheets, project: Project) -> None:
    page = sheets.page("Basis", "What holds for the whole line, in every phase", INPUT_WIDTHS)
    page.heading("Design basis", f"{HOW_TO_FILL} {ILLUSTRATIVE}")
    page.repeat_header()
    inputs_table(page, MODELS, _filled(project, "Inputs", BASIS), spare=8)


def phases_sheet(sheets: Sheets, project: Project) -> Block:
    """Returns the cell that is to follow the test pressure."""
    page = sheets.page("Phases", "Each brings its own contents and safety class", INPUT_WIDTHS)
    follows = Input("test_pressure", help="It follows the sheet Basis. Type yours there")
    values: dict[str, Block] = {}
    for name, rows in (PHASES | LOADS).items():
        if name == "Operation":
            page.page_break()
        page.heading(*_PHASE_NOTES[name])
        own = [*rows, *[follows] * (name == "SystemTest"), Input(""), Input("")]
        cells = inputs_table(page, MODELS, _filled(project, name, own), name=name, spare=0)
        values |= cells
        for fixed in (cells[each] for each in ("phase", follows.name) if each in cells):
            for column in range(fixed.left, len(INPUT_WIDTHS)):
                page.sheet.cell(fixed.top, column).fill = styles.BODY.fill
        Block.at(sheets.book, sheets.book.defined_names[name].attr_text).column(0, 3).named(
            "Basis_" + _PHASE_NOTES[name][0].lower().replace(" ", "_")
        )
    page.sheet[values[follows.name].address].number_format = "0.00"
    highlights.flag_rows_below(Block.at(sheets.book, sheets.book.defined_names[name].attr_text))
    return values[follows.name]


def sections_sheet(sheets: Sheets, project: Project) -> None:
    widths = (22, 9, 9, 13, 11, 17, 21, 15, 17, 12, 15, 15, *[15] * SPARE_COLUMNS)
    page = sheets.page("Sections", "A row for each stretch of the line", widths)
    page.heading(
        "Sections",
        "To add a section, fill in the next row. KP is in km. A blank takes the value of the sheet Basis or Phases. "
        "Each check takes the depth that is worst for it, and spans take both. For another input that varies along "
        "the line, type its name over a spare column: it then holds in every phase that does not give its own.",
    )
    page.at_least(27)
    spare = {" " * count: GENERAL for count in range(1, SPARE_COLUMNS + 1)}
    table = entry_table(
        page, "Sections", SECTION_COLUMNS | spare, project.sections, spare=MOST_SECTIONS - len(project.sections)
    )
    below, page.row = page.row, table.top
    for column in range(len(SECTION_COLUMNS), table.columns):
        page.sheet.cell(table.top, 1 + column).value = None
        page.write(column, None, styles.INPUT, TEXT)
    page.row = below
    for title, choices in (("soil", tuple(SOILS)), ("Class in operation", ("low", "medium", "high"))):
        drop_down(table.body.column(SECTION_TITLES.index(title)), choices)
    highlights.flag_rows_below(table.named("Basis_sections"))


def metocean_sheet(sheets: Sheets, project: Project) -> None:
    page = sheets.page(
        "Metocean",
        "Waves and current, for the whole line or by section",
        (22, *[13] * 4, 3, 22, *[13] * 3),
        landscape=False,
    )
    page.heading(
        "Storms, and the long-term sea",
        "Rows with no Section hold for every section that has none of its own: put them first, and name the section "
        "in each of the others. The storms need 1, 10 and 100 years. Each sea state has its share of the time, "
        "and the rest is calm.",
    )
    page.at_least(27)
    page.repeat_header()
    states = ("Section", "Wave height (m)", "Peak period (s)", "Probability")
    with page.columns(6, 4) as parts:
        tables = (("Conditions", CONDITION_COLUMNS, project.conditions), ("SeaStates", states, project.sea_states))
        for part, (name, titles, rows) in zip(parts, tables, strict=True):
            formats = {title: TEXT if title == "Section" else GENERAL for title in titles}
            table = entry_table(part, name, formats, rows, spare=_SEA_ROWS - len(rows))
            highlights.flag_rows_below(table.named("Basis_conditions" if name == "Conditions" else "Basis_sea_states"))


def listings_sheet(sheets: Sheets, project: Project) -> None:
    page = sheets.page("Listings", "How to assess the survey and the inspection", INPUT_WIDTHS)
    page.heading("Dates")
    for name, label, year, note in (
        ("StartYear", "Start of operation", project.start_year, "A span is taken to have stood since then"),
        ("InspectionYear", "Year of the inspection", project.inspection_year, "Defects grow from then"),
    ):
        page.write(0, label, styles.BODY)
        page.write(1, year, styles.INPUT.aligned("right"), "0").named(name)
        page.write(2, note, styles.HELP, span=len(INPUT_WIDTHS) - 2)
        page.row += 1
    note = 'Each row replaces that of Basis and Operation. To choose a column, add a row such as {}.column, "{}".'
    for name, heading, rows, example in (
        ("SurveyInputs", "Spans", (_STEERING,), ("gap", "Max height")),
        ("InspectionInputs", "Defects", (*INSPECTION, _STEERING), ("defect_depth", "Peak depth")),
    ):
        page.heading(heading, note.format(*example))
        inputs_table(page, MODELS, _filled(project, name, [*rows, *[Input("")] * 3]), name=name, spare=0)


def pasted_sheet(sheets: Sheets, name: str, what: str, rows: Rows) -> None:
    """Bare cells, since a paste brings its own look."""
    height, width = PASTED[name]
    page = sheets.page(name, f"The {what}, as it was delivered", [15] * 10, landscape=False)
    page.note(
        f"Clear the rows below, and paste the {what} into A4 with its header. It needs a KP or a log distance, counted "
        f"as the sections' KP is. There is room for {height:,} rows and {width} columns; insert rows for more. "
        "With no listing, leave it empty."
    )
    area = page.block(height, width).named(name)
    for at, row in enumerate(rows):
        for column, value in enumerate(row):
            if not at:
                page.write(column, value, styles.HEADER.aligned("center"))
            elif value is not None:
                put(cell := page.sheet.cell(area.top + at, 1 + column), value)
                cell.alignment = _CENTRED
    page.repeat_header()
    highlights.flag_rows_below(area)
