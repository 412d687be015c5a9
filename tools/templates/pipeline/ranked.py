"""The surveyed spans and the inspected defects, each ranked with the year to act by."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from openpyxl.chart.marker import Marker
from openpyxl.chart.shapes import GraphicalProperties

from pipexl.analysis.ranking import ERROR, MOST_PRESSING_FIRST, RANKING_COLUMNS
from pipexl.inputs.listings.kinds import OTHER_DAMAGE
from pipexl.prose import NOT_ASSESSED
from tools.kit import FIXED, SCIENTIFIC, TEXT, Axis, Block, Calls, Live, Page, Series, styles, xy_chart
from tools.sheets.chart_data import ChartData
from tools.templates.pipeline import faults
from tools.templates.pipeline.sheets import (
    STEP,
    Grid,
    Sheets,
    briefly,
    constants,
    fetched,
    header,
    key_of,
    level,
    number,
    numbered,
    over,
    results_by_column,
    rule,
    setting,
    word_of,
)
from tools.templates.pipeline.workings import ENDS, Depth, Workings

MOST_SPANS, MOST_DEFECTS = 100, 100
NOW = "now"
_REPORTED, _PRINTED = 10, 40
_HIGHEST_PLOTTED, _CHART_ROWS, _MOST_SKIPPED = 2, 20, 4
_SPANS = {
    suffix: ("Inputs", "Operation", "SurveyInputs", depth.table("Operation", with_storms=True), "SeaStates", "Survey")
    for depth, suffix in ENDS.items()
}
_MODES = {
    "Fatigue": {end: Calls("free_span", *tables) for end, tables in _SPANS.items()},
    "Ultimate strength": {end: Calls("local_buckling", *tables, listing="free_span") for end, tables in _SPANS.items()},
}
"""Each at both ends of a section's depths, since a survey need not give the span's own."""
_FATIGUE = _MODES["Fatigue"][""]
_DEFECTS = Calls(
    "corrosion", "Inputs", "Operation", "InspectionInputs", Depth.OF_BURST.table("Operation"), "Inspection"
)
_YEARS = {
    "On the sheet Listings, give the start of operation and the year of the inspection, as in 2020 and 2026.": (
        "OR(COUNT(StartYear,InspectionYear)<2,MIN(StartYear,InspectionYear)<1900,MAX(StartYear,InspectionYear)>2200)"
    )
}

Columns = dict[str, tuple[object, str, float]]
"""By title: the formula, the format and the width."""


@dataclass(frozen=True)
class Listed:
    """The cells that sum up a listing for the first sheet."""

    level: Block
    """0 where nothing is pasted."""
    words: Block
    first_to_act: Block
    reason: Block
    """Of its most pressing row."""
    skipped: Block
    period: str
    """A formula for the words that say how long the verdict holds."""


def _if_pasted(listing: str, call: Live) -> Live:
    return Live(f"IF(COUNTA({listing})=0,NA(),{call})")


def _least(listing: str, calls: Calls, name: str) -> str:
    """Over the rows that can be calculated."""
    return f'IFERROR(SMALL(IFERROR({_if_pasted(listing, calls.call("VALUE", name))},""),1),"")'


def _is_unread(listing: str, calls: Calls, name: str) -> str:
    """Whether no column gives that input, which would leave every row with the Value of an inputs table."""
    return f'IFERROR(SUMPRODUCT(--({_if_pasted(listing, calls.call("TABLE", "columns"))}="{name}"))=0,FALSE)'


def _skipped(grid: Grid, listing: str, calls: Calls) -> tuple[Block, faults.Tests]:
    """The words for the rows that may matter and that no check covers. Damage among them withholds the pass."""
    titles = ["No.", "Bears on the answer", "Reason", "Code", "Said"]
    body = grid.block(f"{listing}: the rows that are skipped", titles, _MOST_SKIPPED)
    found, call = body.column(1, 3), _if_pasted(listing, calls.call("TABLE", "skipped"))
    over(found, fetched(call, header(found), numbered(body.column(0))))
    cells = ((found.cell(at, 0).address, found.cell(at, 1).address) for at in range(body.rows))
    said = [f'IF(OR({bears}="",{bears}="no"),""," "&{reason})' for bears, reason in cells]
    where = setting(f"{listing}Inputs", "where")
    picked = f'IF({where}="",""," Only the rows where "&{where}&" are assessed.")'
    body.cell(0, 4).put(Live("&".join((picked, *said))))
    is_open = faults.is_not_waived(OTHER_DAMAGE, f"{listing}Inputs")
    text = f"It lists damage that no check here covers. Assess that elsewhere, then waive {OTHER_DAMAGE}."
    return body.cell(0, 4), {text: f'AND(SUMPRODUCT(--({found.column(2).address}="{OTHER_DAMAGE}"))>0,{is_open})'}


def _summed_up(workings: Workings, listing: str, studies: dict[str, Calls], tests: faults.Tests) -> tuple[Block, Block]:
    """From every row of the listing, however few of them the ranked list has room for."""
    grid, is_empty = workings.grid, f"COUNTA({listing})=0"
    body = grid.block(f"{listing}: how many have each verdict", ["Verdict", *studies], len(MOST_PRESSING_FIRST))
    for row, word in enumerate(MOST_PRESSING_FIRST):
        body.cell(row).put(word)
    levels, sentences = [], []
    for at, (name, calls) in enumerate(studies.items(), start=1):
        tally, counts = _if_pasted(listing, calls.call("TABLE", "tally")), body.column(at)
        over(counts, f'IFERROR(VLOOKUP({body.column(0).address},{tally},2,FALSE),"")')
        cells = {word: counts.cell(row).address for row, word in enumerate(MOST_PRESSING_FIRST)}
        worst = ",".join(f"{level(word)}*(N({cell})>0)" for word, cell in cells.items())
        levels.append(f"IF(SUM({counts.address})=0,{level(ERROR)},MAX({worst}))")
        parts = "&".join(f'IF(N({cell})>0,", "&{cell}&" {word}","")' for word, cell in cells.items())
        sentence = f'"{name}: "&MID({parts},3,200)&". "'
        if name.endswith(ENDS[Depth.DEEPEST]):  # said only where the deep end counts otherwise
            sentence = f'IF(SUMPRODUCT(--({counts.address}<>{body.column(at - 1).address}))=0,"",{sentence})'
        sentences.append(sentence)
    # Where a listing cannot be read at all, its cases are the sections, and their count would mislead.
    is_lost = f"SUM({body.column(1)})=N({body.cell(MOST_PRESSING_FIRST.index(ERROR), 1)})"
    tests = {text: f"AND(NOT({is_lost}),{test})" for text, test in tests.items()}
    strays = faults.outside(listing, f"{listing}!$A$1:$BZ$99999", 3)
    fault = faults.fault_text(grid, f"{listing}: its faults", {**strays, **tests})
    own = grid.block(f"{listing}: in sum", ["Level", "Words"], 1)
    withheld = f'IF({fault}&{workings.faults}="",0,{level(NOT_ASSESSED)})'
    own.cell(0, 0).put(Live(f'IF(AND({is_empty},{fault}=""),0,MAX({withheld},{",".join(levels)}))'))
    counted = f'IF({is_lost},"No row can be calculated. ",{"&".join(sentences)})'
    counted = f'IF({workings.faults}="","","Mend the fault above first. ")&{counted}'
    own.cell(0, 1).put(Live(f'{fault}&IF({is_empty},"Nothing is pasted on the sheet {listing}. ",{counted})'))
    return own.cell(0, 0), own.cell(0, 1)


def _act_by(of: Mapping[str, Block], year: Block, horizon: object) -> str:
    """`year` is when the code check runs out. A year is given only where the verdict bears it out."""
    verdict, is_ahead = of["Verdict"], f"({number(year)}>InspectionYear)"
    by_code = f'IF({is_ahead}*({number(year)}<={horizon}),{year},"{NOW}")'
    by_pof = f'IF({is_ahead},"before "&IF({year}<{horizon},{year},{horizon}),IF({number(of["UR"])}<1,"assess","{NOW}"))'
    failing = f"IF({number(of['POF'])}>{number(of['Target'])},{by_pof},{by_code})"
    return f'IFERROR(IF({verdict}="pass","after "&{horizon},IF({verdict}="fail",{failing},"assess")),"assess")'


def _first_to_act(grid: Grid, listing: str, years: Block) -> Block:
    now = f'SUMPRODUCT(--({years}="{NOW}"))'
    years_before = f'IFERROR(IF(LEFT({years},7)="before ",VALUE(MID({years},8,4)),1E9),1E9)'
    by = f'IF(COUNT({years})>0,"Act by "&MIN({years})&".","")'
    ahead = f'IF(MIN({years_before})<=MIN(1E8,{years}),"Act before "&MIN({years_before})&".",{by})'
    cell = grid.block(f"{listing}: when to act", ["Words"], 1)
    return over(cell, f'IF({now}>0,"Act now on "&{now}&".",{ahead})')


def _sheet(sheets: Sheets, name: str, note: str, key: Block, columns: Columns) -> tuple[Page, Block]:
    """Returns the room for its chart, and its table."""
    page = sheets.page(name, "The most pressing first", [width for _, _, width in columns.values()])
    room = page.reserve(_CHART_ROWS)
    page.heading(f"The {key.rows} most pressing", f"{note} The first {_PRINTED} are printed; a report has every one.")
    page.sheet.print_title_rows = f"{page.row}:{page.row}"
    table = results_by_column(page, key, {title: each[:2] for title, each in columns.items()})
    rule(table)
    for row in range(_REPORTED):  # room for the reasons, which no host makes when a formula's text grows
        page.sheet.row_dimensions[table.body.top + row].height = 27
    table.head(1 + _REPORTED).column(0, table.columns - 1).named(f"Report_most_pressing_{name.lower()}")
    page.sheet.print_area = Block(page.sheet, 1, 1, table.top + _PRINTED, table.columns).address
    return room, table.body


def _chart(room: Page, data: ChartData, title: str, kps: Block, urs: dict[str, Block], line: Block) -> None:
    """A row with no point lies off the chart, since Excel would plot its text as zero."""
    points, most = Grid(data.page).block(title, ["KP", *urs], kps.rows), _HIGHEST_PLOTTED
    across = over(points.column(0), f"IF(ISNUMBER({kps}),{kps},MIN({line}))")
    series = []
    for at, (name, ur) in enumerate(urs.items(), start=1):
        up = f'IF(ISNUMBER({ur}),IF({ur}>{most},{most},{ur}),IF({ur}="infinite",{most},-1))'
        series.append(Series(name, across, over(points.column(at), up), "spots"))
    axes = Axis("KP (km)"), Axis(f"UR, drawn at {most} if over", "0.0", low=0, high=most)
    chart = xy_chart(title, *axes, *series, Series("Limit", *data.level("Limit", line, 1), "limit"))
    chart.y_axis.majorUnit = 0.5
    for second in chart.series[1 : len(series)]:
        second.marker = Marker("triangle", size=7, spPr=GraphicalProperties(solidFill=styles.AMBER))
    room.chart(chart, _CHART_ROWS)


def _by_title(body: Block, titles: Sequence[str]) -> dict[str, Block]:
    return {title: body.column(at) for at, title in enumerate(titles)}


def _spans_in_order(grid: Grid) -> dict[str, Block]:
    """Each span's fatigue beside its ultimate strength, by the more pressing of the two."""
    own, other = [*RANKING_COLUMNS, "span_length (m)", "gap (m)"], ("Verdict", "UR", "Reason")
    titles = ["No.", *own, "Strength", "Strength UR", "Why", "Fatigue key", "Strength key", "Key"]

    def ranking(mode: str, end: str) -> Live:
        name = f"Surveyed spans, {mode.lower()}{end}"
        return _if_pasted("Survey", _MODES[mode][end].call("TABLE", "ranking", name=name))

    shallow = grid.block("The spans, in the order of fatigue", ["No.", *own], MOST_SPANS)
    numbers, rows = numbered(shallow.column(0)), shallow.column(1 + own.index("Row"))
    over(fatigue := shallow.column(1, len(own)), fetched(ranking("Fatigue", ""), header(fatigue), numbers))

    def beside(mode: str, end: str, wanted: Sequence[str]) -> Block:
        columns = constants(RANKING_COLUMNS.index(title) + 1 for title in wanted)
        found = grid.block(f"The same spans: {mode.lower()}{end}", list(wanted), MOST_SPANS)
        return over(found, f'IFERROR(VLOOKUP({rows},{ranking(mode, end)},{columns},FALSE),"")')

    def worse(first: Block, second: Block, wanted: Sequence[str]) -> str:
        at = wanted.index("Verdict"), wanted.index("UR")
        keys = (key_of(*(each.column(column) for column in at)) for each in (second, first))
        return f"IF({'>'.join(keys)},{second},{first})"

    deep, common = ENDS[Depth.DEEPEST], len(RANKING_COLUMNS)
    deep_fatigue = beside("Fatigue", deep, RANKING_COLUMNS)
    strengths = (beside("Ultimate strength", end, other) for end in ENDS.values())
    strength = worse(next(strengths), next(strengths), other)
    body = grid.block("The same spans, each at its worse depth", titles, MOST_SPANS)
    of = _by_title(body, titles)
    numbered(of["No."])
    over(body.column(1, common), worse(fatigue.column(0, common), deep_fatigue, RANKING_COLUMNS))
    over(body.column(1 + common, len(own) - common), fatigue.column(common, len(own) - common))
    over(body.column(1 + len(own), len(other)), strength)
    first = over(of["Fatigue key"], key_of(of["Verdict"], of["UR"]))
    second = over(of["Strength key"], key_of(of["Strength"], of["Strength UR"]))
    # The row's number breaks a tie.
    keys = over(of["Key"], f'IF({of["Row"]}="",0,IF({first}>{second},{first},{second})+({MOST_SPANS}-{numbers})/1E7)')
    ordered = grid.block("The spans, the most pressing first", [*titles, "Year"], MOST_SPANS)
    order = over(ordered.column(0), f'IF(LARGE({keys},{numbers})=0,"",MATCH(LARGE({keys},{numbers}),{keys},0))')
    rest = constants(range(2, len(titles) + 1))
    over(ordered.column(1, len(titles) - 1), f'IFERROR(VLOOKUP({order},{body},{rest},FALSE),"")')
    return _by_title(ordered, [*titles, "Year"])


def spans_sheet(sheets: Sheets, workings: Workings, data: ChartData, line: Block) -> Listed:
    tests = {
        "No column of the survey gives the gap. Name it on the sheet Listings, or give a gap there for every span.": (
            f'AND({_is_unread("Survey", _FATIGUE, "gap")},{setting("SurveyInputs", "gap")}="")'
        ),
        **_YEARS,
    }
    grid = workings.grid
    life = grid.block("The years of operation", ["Life"], 1)
    over(life, _least("Survey", _FATIGUE, "design_life"))
    outlived = "The design_life of operation ends before the year of the inspection. Give the life that is now wanted."
    tests[outlived] = f"IF(COUNT({life},StartYear,InspectionYear)=3,StartYear+{life}<InspectionYear,FALSE)"
    skipped, of_damage = _skipped(grid, "Survey", _FATIGUE)
    studies = {mode + end: calls for mode, ends in _MODES.items() for end, calls in ends.items()}
    summed = _summed_up(workings, "Survey", studies, {**tests, **of_damage})
    of = _spans_in_order(grid)
    years = over(of["Year"], f'IFERROR(INT(StartYear+{life}/{of["UR"]}),"")')
    is_strong = f'({of["Strength"]}="pass")'
    act = _act_by(of, years, f"INT(StartYear+{life})")
    said = [
        f'IF({verdict}="pass","",IF({verdict}="{ERROR}","","{mode}: ")&{briefly(reason)}&" ")'
        for mode, verdict, reason in (("Fatigue", of["Verdict"], of["Reason"]), ("Strength", of["Strength"], of["Why"]))
    ]
    why = f'{said[0]}&IF(({of["Strength"]}="{ERROR}")*({of["Why"]}={of["Reason"]}),"",{said[1]})'
    columns: Columns = {
        "Span": (of["Case"], TEXT, 22),
        "KP": (of["KP"], FIXED, 9),
        "Section": (of["Section"], TEXT, 20),
        "Length (m)": (of["span_length (m)"], "0.0", 11),
        "Gap (m)": (of["gap (m)"], "0.00", 9),
        "Fatigue UR": (of["UR"], FIXED, 11),
        "Strength UR": (of["Strength UR"], FIXED, 12),
        "Verdict": (word_of(f"INT({number(of['Key'])}/{STEP})"), TEXT, 14),
        "Act by": (f'IF({is_strong},{act},IF(({of["Strength"]}="fail")+({act}="{NOW}"),"{NOW}","assess"))', "0", 12),
        "Why": (why, TEXT, 66),
    }
    note = "Act by is the year in which the allowed fatigue damage is used up, counted from the start of operation."
    room, table = _sheet(sheets, "Spans", note, of["No."], columns)
    urs = {"Fatigue": table.column(5), "Ultimate strength": table.column(6)}
    _chart(room, data, "Spans along the line", table.column(1), urs, line)
    first = _first_to_act(grid, "Survey", table.column(8))
    return Listed(*summed, first, table.cell(0, 9), skipped, f'IFERROR("Judged to "&INT(StartYear+{life})&". ","")')


def defects_sheet(sheets: Sheets, workings: Workings, data: ChartData, line: Block) -> Listed:
    no_depth = "No column of the inspection gives the depth. Name it on the sheet Listings."
    tests = {no_depth: _is_unread("Inspection", _DEFECTS, "defect_depth"), **_YEARS}
    grid = workings.grid
    skipped, of_damage = _skipped(grid, "Inspection", _DEFECTS)
    summed = _summed_up(workings, "Inspection", {"Corrosion": _DEFECTS}, {**tests, **of_damage})
    own = [*RANKING_COLUMNS, "defect_depth (mm)", "defect_length (mm)"]
    titles = ["No.", *own, "Years left", "Year"]
    body = grid.block("The defects, the most pressing first", titles, MOST_DEFECTS)
    of, ranked = _by_title(body, titles), body.column(1, len(own))
    ranking = _if_pasted("Inspection", _DEFECTS.call("TABLE", "ranking", name="Inspected defects"))
    over(ranked, fetched(ranking, header(ranked), numbered(of["No."])))
    solution = _if_pasted("Inspection", _DEFECTS.call("TABLE", "solution", solve="years", goal="ur"))
    over(of["Years left"], fetched(solution, '"Value"', of["Row"]))
    years = over(of["Year"], f'IF(ISNUMBER({of["Years left"]}),INT(InspectionYear+{of["Years left"]}),"")')
    horizon = grid.block("The year for which the defects are judged", ["Year"], 1)
    over(horizon, f'IFERROR(INT(InspectionYear+{_least("Inspection", _DEFECTS, "years")}),"")')
    columns: Columns = {
        "Defect": (of["Case"], TEXT, 22),
        "KP": (of["KP"], FIXED, 9),
        "Section": (of["Section"], TEXT, 20),
        "Depth (mm)": (of["defect_depth (mm)"], "0.0", 11),
        "Length (mm)": (of["defect_length (mm)"], "0", 12),
        "UR": (of["UR"], FIXED, 9),
        "Annual POF": (of["POF"], SCIENTIFIC, 12),
        "Verdict": (of["Verdict"], TEXT, 14),
        "Act by": (_act_by(of, years, horizon), "0", 12),
        "Why": (f'IF({of["Verdict"]}="pass","",{briefly(of["Reason"])})', TEXT, 65),
    }
    note = "UR is that after the years on the sheet Listings. Act by is the year in which it reaches 1."
    room, table = _sheet(sheets, "Defects", note, of["Row"], columns)
    _chart(room, data, "The most pressing defects along the line", table.column(1), {"Defects": table.column(5)}, line)
    first = _first_to_act(grid, "Inspection", table.column(8))
    return Listed(*summed, first, table.cell(0, 9), skipped, f'IF({horizon}="","","Judged to "&{horizon}&". ")')
