"""The line as a route's coordinates: its plan, and where along it the risk lies."""

from openpyxl.chart import ScatterChart

from pipexl.reports.kit.charts import to_scale
from tools.kit import (
    FIXED,
    PERCENT,
    SCIENTIFIC,
    TEXT,
    Axis,
    Calls,
    Fact,
    Live,
    Series,
    highlights,
    layout_of,
    layout_table,
    xy_chart,
)
from tools.sheets import Template

_ROUTE = (
    (-10, -75, "yes"),
    (-35, -75, None, "gravel 0.5 m"),
    (-60, -60, None, "gravel 0.5 m"),
    (-75, -30),
    (-75, 40),
    (-95, 160),
)
_KP_ROWS, _MOST_LINES = 500, 30
_STUDY = Calls("dropped_objects", "Inputs", "Lifts", "Route", "DropPoints")


def _if_there_is_a_route(formula: Live) -> Live:
    return Live(f'IF(COUNT(Route)=0,"",{formula})')


def _table(name: str) -> Live:
    return _if_there_is_a_route(_STUDY.call("TABLE", name))


def add_sheets(template: Template) -> None:
    page = template.page("Route", "The line from its coordinates, in place of rings", (26, 12, 11, 20, 14, 15, 3, 74))
    with page.columns(6, 1, 1) as (left, _, right):
        left.heading("Result for this route")
        in_use = (
            'IF(LineFrom="route","The first sheet uses this route.","The first sheet uses the rings, not this route.")'
        )
        left.note(Live(in_use))
        left.facts(
            Fact("Failure frequency, route", _if_there_is_a_route(_STUDY.call("POF")), SCIENTIFIC, "per year"),
            Fact(
                "Hit frequency, route",
                _if_there_is_a_route(_STUDY.call("VALUE", "hit_frequency")),
                SCIENTIFIC,
                "per year",
            ),
        )
        check = Fact("Check, route", _if_there_is_a_route(_STUDY.call("CHECK")), TEXT, lines=2)
        highlights.colour_findings(left.facts(check))
        left.heading("Drop points", "With more than one, name each lift's on the sheet Lifts.")
        layout_table(
            left, layout_of("dropped_objects", "drop_points"), ("drop_point", "x", "y"), [("Crane", 0, 0)], spare=3
        )
        left.heading(
            "Route",
            "Shielded (yes) and Protection hold from a point to the next. Protection is an energy, or words as below. "
            "Name each of several lines under Line. Give Riser depth only where the line is off the seabed. "
            "The example is not F107's. For a longer route, insert rows.",
        )
        columns = ("x", "y", "shielded", "protection", "line", "riser_depth")
        layout_table(left, layout_of("dropped_objects", "route"), columns, _ROUTE, spare=8)
        right.chart(_plan(template), 24)
    _along_the_route(template)


def _plan(template: Template) -> ScatterChart:
    data = template.data
    data.page.heading("Plan")
    plan = data.page.spill(_table("plan"), 360, ["0.0"] * 6, header_lines=2).body
    # A chart's axes cannot be tied to cells, but two unseen corners give them one length.
    xs, ys = (",".join(str(plan.column(at)) for at in columns) for columns in ((0, 2, 4), (1, 3, 5)))
    half = f"MAX(MAX({xs})-MIN({xs}),MAX({ys})-MIN({ys}))/2"
    corners = (tuple(f"IFERROR((MAX({at})+MIN({at}))/2{sign}{half},0)" for at in (xs, ys)) for sign in "-+")
    chart = xy_chart(
        "Plan",
        Axis("X (m)"),
        Axis("Y (m)"),
        Series("Route", plan.column(0), plan.column(1), "trail"),
        Series("Rings", plan.column(2), plan.column(3), "dots"),
        Series("Drop points", plan.column(4), plan.column(5), "points"),
        Series("Frame", *data.points("Frame", *((x, y) for x, y in corners)), "frame"),
    )
    return to_scale(chart)


def _along_the_route(template: Template) -> None:
    widths = (10, 10, 9, 9, 13, 13, 13, 10, 12, 2, 19, 10, 13, 13, 13, 10)
    page = template.page("By KP", "Where along the route the risk lies", widths)
    room = page.reserve(12)
    with page.columns(9, 1, 6) as (left, _, right):
        left.heading("Frequencies along the route")
        formats = (FIXED, FIXED, "0", "0", *[SCIENTIFIC] * 3, PERCENT)
        rows = left.spill(_table("by_kp"), _KP_ROWS, formats, header_lines=3).body
        right.heading("The least to cover, for the rest to meet the target")
        right.spill(_table("cover"), 30, (TEXT, FIXED, FIXED, "0", SCIENTIFIC))
        right.heading("Each line, and their sum")
        right.spill(_table("by_line"), _MOST_LINES, (TEXT, "0", *[SCIENTIFIC] * 3, PERCENT), header_lines=3)
    axes = Axis("KP from (km)"), Axis("Failures a year", "0.0E+00", low=0)
    failures = Series("Failures", rows.column(0), rows.column(5), "marked")
    room.chart(xy_chart("Failure frequency in each stretch of the route", *axes, failures), 12)
