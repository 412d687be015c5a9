"""Native charts, bound to cells."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import cycle
from typing import Any, Literal

import numpy as np
from openpyxl.chart import BarChart, ScatterChart
from openpyxl.chart import series as parts
from openpyxl.chart._chart import ChartBase
from openpyxl.chart.axis import ChartLines
from openpyxl.chart.data_source import AxDataSource, NumDataSource, NumFmt, NumRef, StrRef
from openpyxl.chart.error_bar import ErrorBars
from openpyxl.chart.layout import Layout, ManualLayout
from openpyxl.chart.legend import LegendEntry
from openpyxl.chart.marker import Marker
from openpyxl.chart.shapes import GraphicalProperties
from openpyxl.chart.text import RichText, Text
from openpyxl.chart.title import Title
from openpyxl.drawing.line import LineProperties
from openpyxl.drawing.text import CharacterProperties, Font, Paragraph, ParagraphProperties, RegularTextRun

from pipexl.reports.kit import styles
from pipexl.reports.kit.content import Block, writable

BARS_TO_A_STEP = 3
"""Bars have a fixed width. A curve of 60 points needs this many to each step, or a wide one is filled with stripes."""

_POINT = 12_700
_MOST_DECADES_ACROSS = 6
"""With more, a label at each leaves no room between them."""
_SQUARE_CM = 13
_MARKER_SIZES = {"points": 9, "spots": 5, "marked": 4, "dots": 2, "trail": 3}
_OWN_COLOURS = {"limit": styles.RED, "dots": "8E9AA8"}
_PALETTE = (styles.TEAL, styles.NAVY, styles.AMBER, styles.GREEN, "7B4FA3", styles.GREY)


@dataclass(frozen=True)
class Axis:
    title: str
    format: str = styles.GENERAL
    log: bool = False
    low: float | None = None
    high: float | None = None


@dataclass(frozen=True)
class Series:
    """`x` and `y` must hold numbers or empty cells: Excel plots text as zero."""

    name: str
    x: Block
    y: Block
    look: Literal["line", "marked", "points", "spots", "bars", "limit", "guide", "dots", "trail", "frame"] = "line"
    """`bars` draws a histogram, `limit` a red line and `guide` a dashed one. `dots` are for a backdrop.

    A `trail` is close points with nothing between them, for a line that may have gaps. A `frame` is not seen,
    and only stretches the axes."""


def filled(curve: Sequence[tuple[float, float]]) -> list[tuple[float, float]]:
    """The same curve, with a point for each bar."""
    steps = np.linspace(0, len(curve) - 1, (len(curve) - 1) * BARS_TO_A_STEP + 1)
    across, up = (np.interp(steps, np.arange(len(curve)), each).tolist() for each in np.transpose(curve))
    return list(zip(across, up, strict=True))


def _letters(size: float, colour: str = styles.GREY, *, bold: bool = False) -> CharacterProperties:
    return CharacterProperties(sz=int(size * 100), b=bold, solidFill=colour, latin=Font(styles.TYPEFACE))


def _small_text() -> RichText:
    return RichText(p=[Paragraph(pPr=ParagraphProperties(defRPr=_letters(8)), r=[], endParaRPr=_letters(8))])


def _title(text: str, letters: CharacterProperties) -> Title:
    paragraph = Paragraph(pPr=ParagraphProperties(defRPr=letters), r=[RegularTextRun(letters, writable(text))])
    return Title(tx=Text(rich=RichText(p=[paragraph])), overlay=False)


def _stroke(colour: str, points: float, dash: Literal["solid", "dash"] = "solid") -> GraphicalProperties:
    return GraphicalProperties(ln=LineProperties(solidFill=colour, w=int(points * _POINT), prstDash=dash))


def _frame(chart: Any, title: str) -> None:
    chart.title = _title(title, _letters(10, styles.NAVY, bold=True))
    chart.roundedCorners, chart.varyColors = False, False
    chart.graphical_properties = _stroke(styles.RULE, 0.75)
    chart.graphical_properties.solidFill = styles.WHITE
    for axis in (chart.x_axis, chart.y_axis):
        axis.delete, axis.tickLblPos, axis.majorTickMark = False, "low", "none"
        axis.txPr, axis.spPr = _small_text(), _stroke(styles.RULE, 0.75)


def _scale(drawn: Any, axis: Axis) -> None:
    drawn.title = _title(axis.title, _letters(8))
    drawn.numFmt = NumFmt(axis.format, sourceLinked=False)
    drawn.majorGridlines = ChartLines(_stroke(styles.MIST, 0.75))
    drawn.scaling.min, drawn.scaling.max, drawn.scaling.logBase = axis.low, axis.high, 10 if axis.log else None


def _numbers(block: Block) -> NumRef:
    return NumRef(f=str(block))


def _drawn(series: Series, colour: str) -> parts.Series:
    drawn = parts.XYSeries(
        tx=parts.SeriesLabel(v=writable(series.name)),
        xVal=AxDataSource(numRef=_numbers(series.x)),
        yVal=NumDataSource(numRef=_numbers(series.y)),
        marker=Marker("none"),
        smooth=False,
    )
    strokes = {
        "limit": _stroke(styles.RED, 1.5),
        "guide": _stroke(colour, 1.25, "dash"),
        "bars": _stroke(colour, 1),
        **dict.fromkeys(
            ("points", "spots", "dots", "trail", "frame"), GraphicalProperties(ln=LineProperties(noFill=True))
        ),
    }
    drawn.spPr = strokes.get(series.look, _stroke(colour, 2))
    if size := _MARKER_SIZES.get(series.look):
        dot = GraphicalProperties(solidFill=colour, ln=LineProperties(solidFill=colour))
        drawn.marker = Marker("circle", size=size, spPr=dot)
    if series.look == "bars":  # error bars down to zero, so that lines can share the same true x axis
        drawn.errBars = _down_to_zero(_stroke("A9D0DE", 2.5))
    return drawn


def _down_to_zero(stroke: GraphicalProperties) -> ErrorBars:
    return ErrorBars("y", "minus", "percentage", noEndCap=True, val=100, spPr=stroke)


def xy_chart(title: str, x: Axis, y: Axis, *series: Series) -> ScatterChart:
    chart = ScatterChart(scatterStyle="lineMarker")
    _frame(chart, title)
    _scale(chart.x_axis, x)
    _scale(chart.y_axis, y)
    chart.x_axis.axPos = "b"
    if x.log and x.low and x.high and x.high / x.low > 10**_MOST_DECADES_ACROSS:
        chart.x_axis.majorUnit = 100  # type: ignore[union-attr]
    chart.x_axis.crosses = chart.y_axis.crosses = "min"
    colours = cycle(_PALETTE)
    chart.series = [_drawn(each, _OWN_COLOURS.get(each.look) or next(colours)) for each in series]
    for each, drawn in zip(series, chart.series, strict=True):
        if series[0].look == "bars" and each.look == "limit":  # LibreOffice draws error bars over every line
            drawn.errBars = _down_to_zero(drawn.spPr)
    if len(series) > 1 and chart.legend:
        chart.legend.position, chart.legend.txPr, chart.legend.overlay = "b", _small_text(), False
        unnamed = (at for at, each in enumerate(series) if each.look in ("bars", "frame"))  # the title names bars
        chart.legend.legendEntry = [LegendEntry(at, delete=True) for at in unnamed]
    else:
        chart.legend = None
    return chart


def to_scale(chart: ScatterChart) -> ScatterChart:
    """Makes it and its plot square, so that axes of equal length show circles as circles."""
    plot = ManualLayout(layoutTarget="inner", xMode="edge", yMode="edge", x=0.17, y=0.09, w=0.74, h=0.74)
    chart.layout, chart.width, chart.height = Layout(plot), _SQUARE_CM, _SQUARE_CM
    return chart


def is_to_scale(chart: ChartBase) -> bool:
    return chart.layout is not None


def bar_chart(title: str, labels: Block, values: Block, axis: Axis) -> BarChart:
    """Bars that lie on their side, the first on top: a tornado where the values have both signs."""
    chart = BarChart(gapWidth=50)
    chart.type, chart.legend = "bar", None
    _frame(chart, title)
    _scale(chart.y_axis, axis)
    chart.x_axis.scaling.orientation, chart.x_axis.tickLblSkip = "maxMin", 1
    chart.y_axis.axPos, chart.y_axis.crosses, chart.y_axis.tickLblPos = "b", "max", "nextTo"
    chart.series = [
        parts.Series(
            tx=parts.SeriesLabel(v=writable(axis.title)),
            cat=AxDataSource(strRef=StrRef(f=str(labels))),
            val=NumDataSource(numRef=_numbers(values)),
            spPr=GraphicalProperties(solidFill=styles.TEAL),
            invertIfNegative=False,
        )
    ]
    return chart
