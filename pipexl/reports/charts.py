"""A report's charts. Their numbers go on a hidden sheet, so that they do not print."""

import math
import re
from collections.abc import Iterator, Sequence
from functools import partial
from typing import Any

import numpy as np
from openpyxl import Workbook
from openpyxl.chart._chart import ChartBase

from pipexl.graph import Rows
from pipexl.graph.model import Drawing
from pipexl.reports.case_table import Columns
from pipexl.reports.contents import Detail, optional, records
from pipexl.reports.kit import GENERAL, Axis, Block, Series, bar_chart, xy_chart
from pipexl.reports.kit.charts import filled, to_scale
from pipexl.reports.kit.content import put
from pipexl.reports.sheet import is_number

NUMBERS_SHEET = "Chart numbers"
_POWERS = "0E+00"
_FURTHEST_MARK = 10
_MOST_BARS, _MOST_LISTS = 10, 3
_MOST_DECADES = 12
_HIGHEST_LINEAR_UR, _FEW_POINTS = 3, 80
_KP = re.compile(r"\s*KP\s*(\d+(?:\.\d+)?)\b", re.IGNORECASE)


class Charts:
    def __init__(self, book: Workbook) -> None:
        self._book, self._rows = book, 0

    def of_case(self, detail: Detail) -> list[ChartBase]:
        if detail.is_brief:
            return []
        frequencies = [*self._energies(detail), *self._plan(detail)] if detail.result else []
        return [*self._distribution(detail), *frequencies, *self._tornado(detail)]

    def of_table(self, labels: Columns, inputs: Columns, results: Columns) -> list[ChartBase]:
        """UR and the POF along KP; or against the one input that varies, or else against the number of the case."""
        count = len(next(iter(results.values()), []))
        title, swept = next(iter(inputs.items()), ("", []))
        is_curve = len(inputs) == 1 and all(is_number(value) or value is None for value in swept)
        if kps := _along_the_route(labels):
            title, swept, is_curve = "KP (km)", kps, False
        elif not is_curve:
            title, swept = "Case", list(range(1, count + 1))
        charts: list[ChartBase] = []
        for name in filter(
            None, (next((name for name in ("Annual POF", "POF") if name in results), ""), "UR" * ("UR" in results))
        ):
            limit = _positive(swept, [1.0] * count if name == "UR" else results.get("Target", [None] * count))
            every = [(x, y) for x, y in zip(swept, results[name], strict=True) if is_number(x) and is_number(y)]
            if points := sorted(_finite(every)) if name == "UR" else _positive(swept, results[name]):
                ys = [y for _, y in points]
                y = _ur_axis(ys) if name == "UR" else _log_axis(name, ys, [y for _, y in limit])
                points = _within(points, y)
                series = [
                    self._series(name, points, "marked" if is_curve else "points" if count <= _FEW_POINTS else "dots")
                ]
                series += [self._series("Limit" if name == "UR" else "Target", limit, "limit")] if limit else []
                charts.append(xy_chart(f"{name} of each case", _axis(title, [x for x, _ in points]), y, *series))
        return charts

    def along_the_line(self, details: Sequence[Detail]) -> list[ChartBase]:
        """The highest UR of each stretch as a step, and that of each listed feature as a point."""
        stretches: dict[tuple[float, float], float] = {}
        lists: dict[tuple[float, ...], tuple[str, list[float]]] = {}
        for detail in details:
            rows, cases = detail.enquiry.study.request.rows, detail.analysis.cases
            if rows is None or rows.starts is None or len(rows) != len(cases) or not detail.model.criterion.is_ratio:
                continue
            kps, urs = (
                (rows.starts / 1000).tolist(),
                [math.nan if at.judgement.ur is None else at.judgement.ur for at in cases],
            )
            if rows.is_sections_table and rows.ends is not None:
                for stretch, ur in zip(zip(kps, (rows.ends / 1000).tolist(), strict=True), urs, strict=True):
                    stretches[stretch] = float(np.fmax(stretches.get(stretch, math.nan), ur))
            else:
                title, highest = lists.get(tuple(kps), (detail.title, urs))
                shared = [part for part in title.split(", ") if part in detail.title.split(", ")]
                lists[tuple(kps)] = ", ".join(shared) or "The highest of any check", np.fmax(highest, urs).tolist()
        steps = [(kp, ur) for stretch, ur in sorted(stretches.items()) for kp in stretch]
        drawn = {"Sections, the highest of any check": (_finite(steps), "line")}
        for kps, (title, urs) in list(lists.items())[:_MOST_LISTS]:
            drawn[title] = _finite(list(zip(kps, urs, strict=True))), "spots" if len(urs) <= _FEW_POINTS else "dots"
        if not (every := [point for points, _ in drawn.values() for point in points]):
            return []
        x, y = _axis("KP (km)", [kp for kp, _ in every]), _ur_axis([ur for _, ur in every])
        series = [self._series(name, _within(points, y), look) for name, (points, look) in drawn.items() if points]
        limit = self._series("Limit", [(end(kp for kp, _ in every), 1) for end in (min, max)], "limit")
        return [xy_chart("UR along the line", x, y, *series, limit)]

    def _distribution(self, detail: Detail) -> Iterator[ChartBase]:
        result, options = detail.result, detail.options
        is_random = result.random if result else detail.enquiry.is_sampled
        if not (is_random and options and (table := optional(detail.study.distribution))):
            return
        name, density = table[0][0], [(row[0], row[1]) for row in table[1:]]
        is_main = name in ("UR", detail.model.criterion.output)
        limit = detail.model.criterion.limit if is_main and options.threshold is None else options.threshold
        is_check = is_main and detail.model.criterion.is_ratio
        at_values = detail.judgement.ur if is_main else detail.trace.get(name.partition(" (")[0], {}).get("Value")
        marks = {"Limit": limit, "Code check" if is_check else "At the Values": at_values}
        marked = {label: x for label, x in marks.items() if isinstance(x, float) and math.isfinite(x)}

        def upright(lines: dict[str, float], low: float, high: float) -> Iterator[Series]:
            for label, x in lines.items():
                yield self._series(label, [(x, low), (x, high)], "limit" if label == "Limit" else "guide")

        # A mark that is very far off would squeeze the bars into a line.
        first, last = density[0][0], density[-1][0]
        near = {
            label: x for label, x in marked.items() if abs(x - (first + last) / 2) < _FURTHEST_MARK * (last - first)
        }
        off = " (the limit is off the chart)" * ("Limit" in marked and "Limit" not in near)
        bars, peak = self._series("Density", filled(density), "bars"), max(y for _, y in density)
        across = _axis(name + off, [first, last, *near.values()])
        yield xy_chart(f"Distribution of {name}", across, Axis("Density", low=0), bars, *upright(near, 0, peak))
        x = _axis(name, [first, last, *marked.values()])
        if (tail := detail.tail) and (points := _positive(*zip(*tail[1:], strict=True))):
            # A tail may run on to many times the limit, and would squeeze all that matters into a corner.
            reach = 2 * ((x.high or 0) - (x.low or 0))
            points = [point for point in points if (x.low or 0) - reach <= point[0] <= (x.high or 0) + reach] or points
            is_comparable = not (detail.model.criterion.rate or (result and result.annual_pof is not None))
            targets = [result.target] if result and result.target and is_comparable else []
            y = _log_axis("Probability", [y for _, y in points], targets, most=1)
            xs = [*(x for x, _ in points), *([marked["Limit"]] if "Limit" in marked else [])]
            limits = {label: x for label, x in marked.items() if label == "Limit"}
            series = [self._series(tail[0][1], points, "line"), *upright(limits, y.low or 0, 1)]
            series += [self._series("Target", [(min(xs), each), (max(xs), each)], "guide") for each in targets]
            yield xy_chart(f"Probability of {name} beyond each value", _axis(name, xs), y, *series)

    def _energies(self, detail: Detail) -> Iterator[ChartBase]:
        """An accumulated frequency, with the line's capacities."""
        curve, _ = _drawn(detail, Drawing.EXCEEDANCE)
        capacities, columns = _drawn(detail, Drawing.LIMITS)
        if not curve or not (points := _positive(*list(zip(*curve[1:], strict=True))[:2])):
            return
        y = _log_axis(curve[0][1], [y for _, y in points])
        series = [self._series("Hits", points, "marked")]
        if limits := [energy for row in records(capacities) if is_number(energy := row[columns[0]])]:
            # One line that climbs at each capacity, so that the legend has one entry for them all.
            comb = [(energy, end) for energy in limits for end in (y.low, y.high, y.low)]
            series.append(self._series("Capacity at each level of damage", comb, "limit"))
        yield xy_chart("Frequency of hits above each energy", Axis(curve[0][0], low=0), y, *series)

    def _plan(self, detail: Detail) -> Iterator[ChartBase]:
        rows, names = _drawn(detail, Drawing.PLAN)
        if rows:
            line, dots, points = ([row[at : at + 2] for row in rows[1:]] for at in (0, 2, 4))
            drawn: dict[str, Rows] = {"trail": line, "dots": dots, "points": list(dict.fromkeys(map(tuple, points)))}
            series = (self._series(name, each, look) for name, (look, each) in zip(names, drawn.items(), strict=True))
            yield to_scale(xy_chart("Plan", *_equal_axes([*line, *dots, *points]), *series))

    def _tornado(self, detail: Detail) -> Iterator[ChartBase]:
        if not (rows := detail.sensitivities):
            return
        column = next(index for index, header in enumerate(rows[0]) if "+1 %" in header)
        bars = sorted(((row[0], row[column]) for row in rows[1:] if row[column]), key=lambda bar: -abs(bar[1]))
        if bars:
            names, changes = self._written(bars[:_MOST_BARS])
            yield bar_chart("What drives the result", names, changes, Axis("Change for +1 % of the input (%)"))

    def _series(self, name: str, points: Sequence[Sequence[Any]], look: Any) -> Series:
        xs, ys = self._written(points)
        return Series(name, xs, ys, look)

    def _written(self, points: Sequence[Sequence[Any]]) -> tuple[Block, Block]:
        if NUMBERS_SHEET not in self._book:
            self._book.create_sheet(NUMBERS_SHEET).sheet_state = "hidden"
        sheet = self._book[NUMBERS_SHEET]
        block = Block(sheet, self._rows + 1, 1, len(points), 2)
        for cells, point in zip(sheet[block.address], points, strict=True):
            for cell, value in zip(cells, point, strict=True):
                put(cell, value)
        self._rows += len(points) + 1
        return block.column(0), block.column(1)


def _along_the_route(labels: Columns) -> list[Any]:
    """Each case's KP, from a column of that name or from labels such as "KP 2.310"."""
    for title, cells in labels.items():
        if re.search(r"\bkp\b", title, re.IGNORECASE) and any(map(is_number, cells)):
            return cells
    for cells in labels.values():
        if all(found := [_KP.match(cell) for cell in cells if isinstance(cell, str) and cell]) and found:
            return [float(match[1]) if (match := _KP.match(str(cell))) else None for cell in cells]
    return []


def _drawn(detail: Detail, drawing: Drawing) -> tuple[Rows | None, tuple[str, ...]]:
    for table in detail.model.tables:
        if table.drawn_as is drawing:
            return optional(partial(detail.study.table, table.name)), table.drawn_columns
    return None, ()


def _positive(xs: Sequence[Any], ys: Sequence[Any]) -> list[tuple[float, float]]:
    """The points that a log axis can show, from left to right."""
    points = ((x, y) for x, y in zip(xs, ys, strict=True) if is_number(x) and is_number(y) and 0 < y < math.inf)
    return sorted(points, key=lambda point: point[0])


def _finite(points: Sequence[tuple[float, float]]) -> list[tuple[float, float]]:
    return [(x, y) for x, y in points if math.isfinite(x) and not math.isnan(y)]


def _ur_axis(urs: Sequence[float]) -> Axis:
    """Linear, and never so long that the limit lies along its foot."""
    if max(urs) > _HIGHEST_LINEAR_UR:
        return Axis(f"UR, drawn at {_HIGHEST_LINEAR_UR} if over", low=0, high=_HIGHEST_LINEAR_UR)
    return Axis("UR", low=0, high=math.ceil(5 * max(*urs, 1.1)) / 5)


def _within(points: Sequence[tuple[float, float]], axis: Axis) -> list[tuple[float, float]]:
    return [(x, min(y, axis.high or math.inf)) for x, y in points]


def _axis(title: str, values: Sequence[float]) -> Axis:
    """Excel would start a scatter chart's axis at zero, however far off the points are."""
    if not (span := max(values) - min(values)):
        return Axis(title)
    step = 10 ** math.floor(math.log10(span))
    step = step if span > 4 * step else step / 2 if span > 2 * step else step / 5
    low, high = math.floor(min(values) / step) * step, math.ceil(max(values) / step + 0.05) * step
    return Axis(title, GENERAL, low=float(f"{low:.12g}"), high=float(f"{high:.12g}"))


def _equal_axes(points: Sequence[Sequence[Any]]) -> tuple[Axis, Axis]:
    xs, ys = ([point[at] for point in points if is_number(point[at])] for at in (0, 1))
    step = 10 ** math.floor(math.log10(size := max(max(xs) - min(xs), max(ys) - min(ys), 1))) / 2
    half = (math.ceil(size / step / 2) + 1) * step
    x, y = (round((max(each) + min(each)) / 2 / step) * step for each in (xs, ys))
    return Axis("X (m)", low=x - half, high=x + half), Axis("Y (m)", low=y - half, high=y + half)


def _log_axis(title: str, values: Sequence[float], targets: Sequence[float] = (), most: float = math.inf) -> Axis:
    """Whole decades. It always takes in the targets, but not a result that is many decades under them."""
    high = min(math.floor(math.log10(max(*values, *targets, 0))) + 1, math.log10(most))
    low = max(math.floor(math.log10(min(values))), high - _MOST_DECADES)
    low = min([low, high - 1, *(math.ceil(math.log10(target)) - 1 for target in targets)])
    return Axis(title, _POWERS, log=True, low=10.0**low, high=10.0**high)
