"""The pipeline template's first sheet, and the sheet of every check."""

from openpyxl.chart import ScatterChart
from openpyxl.styles import Font

from pipexl.prose import NOT_ASSESSED
from tools.kit import (
    FIXED,
    SCIENTIFIC,
    TEXT,
    Axis,
    Block,
    Fact,
    Live,
    Page,
    Series,
    Switch,
    highlights,
    styles,
    xy_chart,
)
from tools.sheets.chart_data import ChartData
from tools.templates.pipeline import faults
from tools.templates.pipeline.ranked import Listed
from tools.templates.pipeline.sheets import (
    SIZING,
    STEP,
    TITLE,
    Sheets,
    briefly,
    colour_verdicts,
    column_keys,
    level,
    results,
    results_by_column,
    rule,
    setting,
    word_of,
)
from tools.templates.pipeline.workings import CHECKS, JUDGED, NO_SIZE, PHASES, ROWS, Workings

_WIDTHS = (22, 13, 9, 9, 9, 10, 10, 11, 27, 8, 14)
_SIZES = ("Wall (mm)", "Wall needed", "Concrete (mm)", "Concrete needed", "Allowable span (m)")
_ENDING = ("Governing check", "UR", "Verdict")
_FORMATS = (*["0.0"] * len(_SIZES), TEXT, FIXED, TEXT)
_CHART_ROWS = 15


def first_page(sheets: Sheets) -> Page:
    page = Page(sheets.book, "Summary", _WIDTHS)
    page.title(TITLE, "DNV-OS-F101, RP-F109, RP-F105 and RP-F101: the whole line, by section and phase")
    page.title_block({"Project": 3, "Client": 4, "Document": 2, "Revision": 2})
    page.title_block({"By": 3, "Checked": 4, "Approved": 2, "Date": 2})
    return page


def _needed(cell: object) -> str:
    """Rounded to the safe side, as is a span."""
    return f"IF(ISNUMBER({cell}),ROUNDUP(ROUND({cell},4),1),{cell})"


def _allowed(cell: object) -> str:
    return f"IF(ISNUMBER({cell}),ROUNDDOWN({cell},1),{cell})"


def _over_phases(workings: Workings, field: str, pick: str, row: int) -> str:
    cells = ",".join(str(getattr(outcome, field).cell(row)) for outcome in workings.phases.values())
    return f"IF(COUNT({cells})={len(PHASES)},{pick}({cells}),{NO_SIZE})"


def _what_to_build(page: Page, workings: Workings) -> Block:
    page.heading(
        "What to build",
        "The worst of the three phases. Needed is the least that the code checks allow, with all else as it is.",
    )
    rows = []
    for row in ROWS:
        keys = workings.keys.row(row)
        which = f"MATCH(MAX({keys}),{keys},0)"
        urs = ",".join(str(workings.judged[check].cell(row, JUDGED.index("UR"))) for check in CHECKS)
        cells = (
            *(each.cell(row) for each in (workings.names, workings.starts, workings.ends, workings.wall)),
            _needed(_over_phases(workings, "wall", "MAX", row)),
            workings.concrete.cell(row),
            _needed(_over_phases(workings, "concrete", "MAX", row)),
            _allowed(_over_phases(workings, "span", "MIN", row)),
            f"INDEX({workings.check_names},1,{which})",
            f"CHOOSE({which},{urs})",
            word_of(_over_phases(workings, "level", "MAX", row)),
        )
        rows.append([f'IF({workings.names.cell(row)}="","",{cell})' for cell in cells])
    titles = ("Section", "KP from", "KP to", *_SIZES, *_ENDING)
    table = results(page, titles, rows, (TEXT, FIXED, FIXED, *_FORMATS))
    rule(table.named("Summary_what_to_build"))
    return table.body


def _by_phase(page: Page, workings: Workings) -> None:
    page.heading("By section and phase")
    rows = []
    for row in ROWS:
        for phase, of in workings.phases.items():
            cells = (
                workings.names.cell(row),
                f'"{phase}"',
                '""',
                workings.wall.cell(row),
                _needed(of.wall.cell(row)),
                workings.concrete.cell(row),
                _needed(of.concrete.cell(row)),
                _allowed(of.span.cell(row)),
                of.governing.cell(row),
                of.ur.cell(row),
                word_of(of.level.cell(row)),
            )
            rows.append([f'IF({workings.names.cell(row)}="","",{cell})' for cell in cells])
    table = results(page, ("Section", "Phase", "", *_SIZES, *_ENDING), rows, (TEXT, TEXT, TEXT, *_FORMATS))
    rule(table.named("Report_by_section_and_phase"))


def _of_listing(title: str, of: Listed) -> tuple[str, str, str, int]:
    """A failure has its year. Whatever else is not a pass needs its reason."""
    is_open = f"AND({of.level}>{level('pass')},{of.level}<{level('fail')})"
    words = (
        f'{of.words}&IF({of.level}=0,"",{of.period})&{of.first_to_act}&IF({is_open}," "&{of.reason},"")&{of.skipped}'
    )
    return title, f'IF({of.level}=0,"no listing",{word_of(of.level)})', f"TRIM({words})", 3


def _how_judged() -> str:
    """All that the user has chosen and that makes a pass mean less."""
    acceptance, criterion = (setting("Inputs", name) for name in ("acceptance", "criterion"))
    tables = [table for each in faults.INPUT_TABLES.values() for table in each]
    waived = faults.waived()
    own_factors = [
        f'SUMPRODUCT(ISNUMBER(SEARCH("gamma",INDEX({table},0,1)&""))*(INDEX({table},0,2)<>""))' for table in tables
    ]
    own_factors.append(f'SUMPRODUCT(--ISNUMBER(SEARCH("gamma",{column_keys()})))')

    def is_also_set(name: str, others: list[str]) -> str:
        in_tables = "&".join([*(setting(table, name) for table in others), '""'])
        return f'OR({in_tables}<>"",ISNUMBER(MATCH("{name}",INDEX(Sections,1,0),0)))'

    by_code = '" The sizes meet the code checks alone."'
    return "&".join(
        (
            f'IF({acceptance}="code","By the code checks alone: no probability of failure (POF) is judged.",'
            f'IF({acceptance}="pof","By the POF alone.","By the code checks and the POF.")&{by_code})',
            f'IF({is_also_set("acceptance", tables[1:])}," Some checks have an acceptance of their own.","")',
            f'IF(OR({criterion}="",{criterion}="absolute"),""," Stability is by the criterion "&{criterion}&".")',
            f'IF({is_also_set("criterion", tables[1:])}," Some checks have a criterion of their own.","")',
            f'IF({"+".join(own_factors)}>0," Some safety factors are given by hand.","")',
            f'IF({SIZING}="no"," No allowable span is sought.","")',
            f'IF({waived}="",""," Waived: "&{waived}&".")',
            f'IF({is_also_set("waive", [])}," Sections has waivers.","")',
        )
    )


def _headline(page: Page, workings: Workings, built: Block, listings: dict[str, Listed]) -> None:
    faulty = workings.faults
    levels = ",".join(str(outcome.level) for outcome in workings.phases.values())
    design = f'MAX({levels},IF({faulty}="",0,{level(NOT_ASSESSED)}))'
    whole = f"MAX({design},{','.join(str(each.level) for each in listings.values())})"
    names, verdicts = built.column(0).address, built.column(built.columns - 1).address
    count = f'SUMPRODUCT(--({verdicts}="pass"))&" of "&SUMPRODUCT(--({names}<>""))&" sections pass in every phase. "'
    remark = '""'
    for phase, of in reversed(workings.phases.items()):
        at = f"MATCH(MAX({levels}),{of.level},0)"
        section, why = (f"INDEX({each},{at})" for each in (workings.names, of.remark))
        said = f'IF({why}="","",{section}&", {phase.lower()}, "&{briefly(why)})'
        remark = f"IFERROR({said},{remark})"
    of_design = f'IF({faulty}="",{count},{faulty})&IF(MAX({levels})>{level("pass")},{remark},"")'
    rows = [
        ("The whole line", word_of(whole), _how_judged(), 3),
        ("Wall and concrete", word_of(design), of_design, 3),
        *(_of_listing(title, of) for title, of in listings.items()),
    ]
    page.heading("Verdict")
    table = page.block(len(rows) + 1).named("Summary_verdict")
    page.table_row(("Of", "Verdict", "Why"), [TEXT] * 3, styles.HEADER, last_span=len(_WIDTHS) - 2)
    for row, (title, verdict, words, lines) in enumerate(rows):
        page.write(0, title, styles.BODY if row else styles.RESULT)
        page.write(1, Live(verdict), styles.RESULT)
        page.write(
            2, Live(f'IFERROR({words},"See the sheet Workings.")'), styles.BODY, span=len(_WIDTHS) - 2, lines=lines
        )
        page.at_least(18)
        page.row += 1
    colour_verdicts(table.body.column(1))


def _steps(data: ChartData, name: str, built: Block, values: list[str]) -> tuple[Block, Block]:
    """A level across each section. A row with no value repeats the point before it."""
    top = data.page.row + 2
    points: list[tuple[str, str]] = []
    for row, value in enumerate(values):
        for end in (1, 2):
            kp, before = built.cell(row, end), top + len(points) - 1
            is_point = f"COUNT({kp},{value})=2"
            old = (f"A{before}", f"B{before}") if points else ("0", "0")
            points.append((f"IF({is_point},{kp},{old[0]})", f"IF({is_point},{value},{old[1]})"))
    return data.points(name, *points)


def _sizes_chart(data: ChartData, built: Block, title: str, column: int) -> ScatterChart:
    given, needed = ([str(built.cell(row, at)) for row in ROWS] for at in (column, column + 1))
    return xy_chart(
        f"{title} along the line",
        Axis("KP (km)"),
        Axis(f"{title} (mm)", low=0),
        Series("To build", *_steps(data, title, built, given)),
        Series("Needed", *_steps(data, f"{title} needed", built, needed), "guide"),
    )


def summary_sheet(page: Page, workings: Workings, data: ChartData, listings: dict[str, Listed]) -> Block:
    """Returns the table of what to build."""
    headline = page.reserve(7)
    page.gap()
    charts = page.reserve(_CHART_ROWS)
    built = _what_to_build(page, workings)
    page.page_break()
    _by_phase(page, workings)
    _headline(headline, workings, built, listings)
    note = "The wall and concrete needed, and the allowable spans. Set it to no for quicker edits while you type."
    headline.facts(Fact("Find the sizes", Switch(SIZING, ("yes", "no")), note=note))
    with charts.columns(5, 6) as parts:
        for part, (title, column) in zip(parts, (("Wall", 3), ("Concrete", 5)), strict=True):
            part.chart(_sizes_chart(data, built, title, column), _CHART_ROWS)
    return built


def checks_sheet(sheets: Sheets, workings: Workings, data: ChartData, built: Block, line: Block) -> None:
    page = sheets.page("Checks", "Every check of every section", (22, *[13.5] * len(CHECKS)))
    chart = page.reserve(20)
    for heading, note, column, format in (
        ("Utilisation ratio", "In the colour of its verdict. The sheet Workings has each reason.", 1, FIXED),
        ("Wall or concrete needed (mm)", "Stability and floating size the concrete. 0: any will do.", 6, "0.0"),
        ("POF that is judged", "Set acceptance to both, on the sheet Basis, to calculate these.", 2, SCIENTIFIC),
    ):
        if format == "0.0":
            page.page_break()
        page.heading(heading, note)
        columns = {
            check.name: (f'IF({judged.column(0)}="error","error",{judged.column(column)})', format)
            for check, judged in workings.judged.items()
        }
        table = results_by_column(page, workings.names, {"Section": (workings.names, TEXT)} | columns)
        for at in range(len(CHECKS)) if format != "0.0" else ():
            _colour_by_key(table.body.column(1 + at), workings.keys.cell(0, at))
        rule(table)
    series = []
    for phase in PHASES:
        urs = [[str(workings.judged[each].cell(row, 1)) for each in CHECKS if each.phase == phase] for row in ROWS]
        highest = [f"IF(COUNT({','.join(cells)})={len(cells)},MIN(MAX({','.join(cells)}),2),2)" for cells in urs]
        series.append(Series(phase, *_steps(data, phase, built, highest)))
    axes = Axis("KP (km)"), Axis("UR, drawn at 2 if over", "0.0", low=0)
    limit = Series("Limit", *data.level("Limit", line, 1), "limit")
    chart.chart(xy_chart("The highest UR along the line", *axes, *series, limit), 20)


def _colour_by_key(cells: Block, first_key: Block) -> None:
    key = f"{first_key.sheet.title}!{first_key.address}"
    for word, least in (("fail", "error"), ("marginal", "none"), ("pass", "pass")):
        ink, ground = styles.VERDICT_COLOURS[word]
        condition = f'AND({{0}}<>"",{key}>={STEP * level(least)})'
        highlights.when(cells, condition, font=Font(color=ink), fill=styles.fill(ground), border=styles.UNDERLINED)
