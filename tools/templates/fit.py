"""A distribution from measurements."""

from dataclasses import replace

import numpy as np
from openpyxl import Workbook
from openpyxl.chart import ScatterChart

from pipexl.inputs.measurements.options import ANNUAL, PEAKS
from pipexl.reliability.fitting.candidates import FOR_ANY_SAMPLE
from pipexl.reliability.fitting.fit import METHODS
from tools.kit import (
    FIXED,
    GENERAL,
    INPUT_WIDTHS,
    SCIENTIFIC,
    TEXT,
    Axis,
    Block,
    Calls,
    Fact,
    Input,
    Live,
    Page,
    Series,
    Switch,
    entry_table,
    highlights,
    inputs_table,
    styles,
    xy_chart,
)
from tools.sheets import ChartData, Template

_DATA_ROWS, _DRESSED_ROWS = 10_000, 200
_BINS, _POINTS, _PERIODS, _WARNINGS = 12, 80, 10, 7
_OPTIONS = {"family": "Family", "method": "FitMethod", "extremes": "Extremes", "threshold": "Threshold"}
_OPTIONS |= {"missing": "MissingCode", "probability": "Probability"}
_PAIRS = ",".join(f'"{option}",{name}' for option, name in _OPTIONS.items())


def _table(name: str, rows: int | None = None) -> Live:
    return Live(f'PIPE_FIT_TABLE(Measurements,"{name}",{_PAIRS}' + (f',"rows",{rows})' if rows else ")"))


def _example() -> list[tuple[int, float]]:
    heights = np.random.default_rng(0).gumbel(9, 1.1, 60)
    return list(zip(range(1961, 2021), heights.round(2).tolist(), strict=True))


def build() -> Workbook:
    template = Template("Fit", "From measurements to a distribution. Paste yours on the sheet Data")
    front = template.front
    front.heading("Result", "Copy the text into the Distribution column of any inputs table, or refer to its cell.")
    fitted = Fact("Distribution", Live(f"PIPE_FIT(Measurements,{_PAIRS})"), TEXT)
    text = front.facts(fitted).named("Fitted")
    highlights.when(text, 'ISNUMBER(SEARCH("doubt",{0}))', fill=styles.fill(styles.PALE_AMBER))
    with front.columns(4, 6, 1) as (left, middle, right):
        left.facts(
            Fact("Low value", Live("PIPE_QUANTILE(Fitted,MIN(Probability,1-Probability))"), note="In the lower tail"),
            Fact("Median", Live("PIPE_QUANTILE(Fitted,0.5)")),
            Fact("High value", Live("PIPE_QUANTILE(Fitted,MAX(Probability,1-Probability))"), note="In the upper tail"),
        )
        _settings(left)
        middle.chart(_histogram(template.data), 14)
        right.chart(_probability_plot(points := _plotted_table(template.data, "plot", _POINTS, 4), template.data), 14)
    _warnings(front)
    _data_sheet(template)
    _ranking_sheet(template)
    _return_value_sheet(template, points)
    _use_sheet(template)
    _typical_sheet(template)
    return template.finished()


def _settings(page: Page) -> None:
    page.heading("How to fit")
    families = ("best", *dict.fromkeys(each.label for each in FOR_ANY_SAMPLE), "pareto")
    page.facts(
        Fact("Family", Switch("Family", families), note="best: by AIC"),
        Fact("Method", Switch("FitMethod", METHODS), note=" "),
        Fact("Extremes", Switch("Extremes", ("none", ANNUAL, PEAKS)), note="Of a record with times"),
    )
    for label, name, value, note in (
        ("Probability in the tail", "Probability", 0.001, "Of low and high value"),
        ("Threshold", "Threshold", None, "For peaks. Blank: chosen"),
        ("Code for a missing value", "MissingCode", None, "Such as 99 or -999"),
    ):
        page.write(0, label, styles.BODY)
        page.write(1, value, styles.INPUT.aligned("right")).named(name)
        page.write(2, note, styles.HELP, span=2)
        page.row += 1


def _warnings(page: Page) -> None:
    page.heading("Warnings", "A doubt travels in the text above, and withholds the pass of any study that uses it.")
    listed = _table("warnings")
    for row in range(2, 2 + _WARNINGS):
        kind, code, words = (f"INDEX({listed},{row},{column})" for column in (1, 2, 3))
        label = page.write(0, Live(f'IFERROR({kind}&IF({code}="","",": "&{code}),"")'), styles.SPILLED)
        highlights.when(label, 'OR(LEFT({0},5)="Doubt",LEFT({0},5)="Error")', fill=styles.fill(styles.PALE_AMBER))
        page.write(1, Live(f'IFERROR({words},"")'), styles.SPILLED, span=len(page.widths) - 1, lines=1 + (row < 5))
        page.row += 1


def _data_sheet(template: Template) -> None:
    page = template.page("Data", "The measurements", (22, 16, 50), landscape=False)
    page.heading(
        "Measurements",
        f"Clear the example, and paste up to {_DATA_ROWS:,} values. Times are needed only for extremes. For a longer "
        "record, extend the name Measurements. The example is invented: the highest Hs of each year, in metres.",
    )
    page.repeat_header()
    rows = _example()
    table = entry_table(
        page, "Measurements", {"Time": GENERAL, "Value": GENERAL}, rows, spare=_DRESSED_ROWS - len(rows)
    )
    replace(table, rows=_DATA_ROWS + 1).named("Measurements")


def _ranking_sheet(template: Template) -> None:
    page = template.page("Ranking", "Every family that suits, and how far their tails differ", (15, 70, *[13] * 6))
    page.heading(
        "Families, the best first",
        "Those within 4 of the best AIC fit about equally well, so the data cannot choose between their quantiles. "
        "A p-value under 0.01 speaks against a family.",
    )
    formats = (TEXT, TEXT, "0.0", "0.0", FIXED, FIXED, GENERAL, GENERAL)
    page.spill(_table("ranking"), len(FOR_ANY_SAMPLE) + 2, formats, header_lines=2).named("Report_families_ranked")
    page.heading("Parameters of the fit that is used")
    page.spill(_table("parameters"), 4, (TEXT, GENERAL, GENERAL)).named("Report_parameters_of_the_fit")


def _return_value_sheet(template: Template, points: Block) -> None:
    page = template.page("Return values", "Where each value is a year's highest, or Extremes is set", (*[15] * 4, 80))
    page.heading("Return values", "The period is in years, and the interval is of 95 %.")
    with page.columns(4, 1) as (left, right):
        table = left.spill(_table("return_values"), _PERIODS, (GENERAL,) * 4).named("Report_return_values").body
        data = template.data
        data.page.heading("Return values")
        with data.page.columns(2, 2, 2) as parts:
            value, lower, upper = (data.plotted(table.column(0), table.column(1 + i), at) for i, at in enumerate(parts))
        chart = xy_chart(
            "Return values",
            Axis("Return period (years)", log=True, low=1, high=10_000),
            Axis("Value"),
            Series("Fit", *value),
            Series("Lower bound", *lower, "guide"),
            Series("Upper bound", *upper, "guide"),
            Series("Data", *data.plotted(points.column(3), points.column(1)), "trail"),
        )
        right.chart(chart, 24)


def _use_sheet(template: Template) -> None:
    page = template.page(
        "Use", "An example of a POF that follows the data", (*INPUT_WIDTHS[:3], 46, *INPUT_WIDTHS[4:10], 36)
    )
    page.heading("The chance of passing a limit")
    page.write(0, "Margin, with no equals sign", styles.HEADER)
    page.write(1, "limit - measured", styles.INPUT, TEXT, span=3).named("LimitState")
    page.row += 1
    study = Calls(Live("LimitState"), "Inputs")
    page.facts(
        Fact("Verdict", study.verdict(), note=study.not_assessed()),
        Fact("Probability of failure", study.call("POF"), SCIENTIFIC),
    )
    highlights.colour_findings(page.facts(Fact("Check", study.call("CHECK"), TEXT, lines=3)))
    page.heading("Inputs", "The limit and the target are illustrative. For a strength, type measured - limit above.")
    rows = [
        Input("measured", Live("PIPE_QUANTILE(Fitted,0.5)"), Live("Fitted"), help="The fit, with its median as Value"),
        Input("limit", 20, help="In the unit of the data"),
        Input("target", 1e-3, help="Highest acceptable POF"),
        Input("waive", help="Codes of doubts that you accept"),
    ]
    highlights.four_figures(inputs_table(page, [], rows, spare=4)["measured"])


def _typical_sheet(template: Template) -> None:
    page = template.page(
        "Typical", "Published scatter, for inputs that you have no data on", (23, 12, 11, 8, 17, 48, 48, 28)
    )
    page.heading("Typical scatter, with its sources")
    page.repeat_header()
    formats = (TEXT, TEXT, GENERAL, GENERAL, *[TEXT] * 4)
    page.spill(Live("PIPE_TYPICAL()"), 40, formats, header_lines=2, lines=2)


def _plotted_table(data: ChartData, name: str, rows: int, columns: int) -> Block:
    data.page.heading(name.capitalize())
    return data.page.spill(_table(name, rows), rows, (GENERAL,) * columns).body


def _histogram(data: ChartData) -> ScatterChart:
    table = _plotted_table(data, "histogram", _BINS, 5)
    outline = [
        corner
        for start, end, count in ([table.cell(row, column).address for column in (0, 1, 3)] for row in range(_BINS))
        for corner in ((start, 0), (start, count), (end, count), (end, 0))
    ]
    return xy_chart(
        "Histogram and fit",
        Axis("Value"),
        Axis("Number of values", low=0),
        Series("Data", *data.points("Bars", *outline)),
        Series("Fit", table.column(2), table.column(4), "marked"),
    )


def _probability_plot(points: Block, data: ChartData) -> ScatterChart:
    fitted, observed = data.plotted(points.column(2), points.column(1))
    ends = ((f"{end}({fitted})",) * 2 for end in ("MIN", "MAX"))
    return xy_chart(
        "Probability plot",
        Axis("Quantile of the fit"),
        Axis("Measured value"),
        Series("Data", fitted, observed, "trail"),
        Series("A perfect fit", *data.points("A perfect fit", *ends), "guide"),
    )
