"""The traffic table, and how often each of its rows hits the platform. Working arrays end in an axis of rows."""

from collections.abc import Callable, Iterator

import numpy as np

from pipexl import units
from pipexl.arrays import Array, Mask
from pipexl.codes.rp_f107 import F107, ships
from pipexl.graph import (
    Column,
    Evidence,
    Quantity,
    Table,
    TableLayout,
    Values,
    derived,
    given,
    remark_unless,
    table,
    valid_if,
    withhold_unless,
)
from pipexl.models.parts.f107_default import f107_default
from pipexl.models.parts.frequency import ratio, yes_or_no
from pipexl.models.parts.table_rows import sorted_by

KINDS = ("passing", "random", "supply", "loading", "drifting")
_NEEDED = {
    "passing": ("speed", "distance", "lane_sd"),
    "random": ("speed",),
    "supply": ("speed",),
    "loading": (),
    "drifting": ("length",),
}
_SINGLE_ENGINE = 2e-5
"""Breakdowns an hour, by F107 5.4.2.4."""
_ONLY_FOR_P1 = ("distance", "lane_sd", "length")
_ONLY_FOR = {"distance": "passing", "lane_sd": "passing", "area": "random", "hours": "loading or drifting"}


def _faults(traffic: Table) -> Iterator[str]:
    headers = {column.name: column.header for column in TRAFFIC.columns}
    for index, kind in enumerate(traffic["traffic"]):
        blank = {name for name in (*_ONLY_FOR, "speed", "length", "p1", "p2") if np.isnan(traffic[name][index])}
        for name in _NEEDED[kind]:
            if name in blank and (name not in _ONLY_FOR_P1 or "p1" in blank):
                yield f"{traffic.place(index)}: {kind} traffic needs its {headers[name]}. Fill in that column."
        for name, kinds in _ONLY_FOR.items():
            if name not in blank and kind not in kinds:
                yield f"{traffic.place(index)} ({headers[name]}): only {kinds} traffic has one. Clear the cell."
        if kind == "loading" and "hours" in blank and not {"p1", "p2"} <= blank:
            yield (
                f"{traffic.place(index)}: with its own P1 or P2, loading traffic needs the Hours of one visit, as "
                "F107's figure for a visit already holds both. Fill in Hours, or clear them."
            )


TRAFFIC = TableLayout(
    "traffic",
    (
        Column("traffic", required=True, choices=KINDS, aliases=("type", "scenario")),
        Column("ships", required=True, plausible=(0, 1e7), aliases=("number", "n", "ships_per_year")),
        Column("displacement", "t", required=True, plausible=(1, 1e6)),
        Column("beam", "m", required=True, plausible=(1, 150), aliases=("breadth",)),
        Column("speed", "knots", plausible=(0, 60)),
        Column("length", "m", plausible=(3, 600)),
        Column("distance", "m", plausible=(0, 2e5)),
        Column("lane_sd", "m", plausible=(10, 1e5)),
        Column("area", "km2", plausible=(1e-3, 1e6)),
        Column("hours", "h", plausible=(0, 8784)),
        Column("impact", choices=tuple(ships.ADDED_MASS)),
        Column("p1", plausible=(0, 1)),
        Column("p2", plausible=(0, 1)),
        Column("p3", plausible=(0, 1)),
        Column("description", text=True, aliases=("vessel",)),
    ),
    _faults,
    sensitivity=("ships", "traffic"),
)


def _sorted(q: Values) -> Table:
    return sorted_by(q.traffic, np.array([KINDS.index(kind) for kind in q.traffic["traffic"]]))


def by_kind(q: Values, column: str = "", /, **formulas: Callable[[], Array]) -> Array:
    """Each row's own number in `column`, else its kind's formula, else 1. A formula that no row needs is not run."""
    own = q.vessels[column] if column else np.full(len(q.vessels), np.nan)
    values = np.nan_to_num(own, nan=1)[None, None]
    for kind, formula in formulas.items():
        if (rows := np.isnan(own) & (q.vessels["traffic"] == kind)).any():
            values = _with_rows(values, rows, formula())
    return values


def _with_rows(values: Array, rows: Mask, new: Array) -> Array:
    """Each row's samples lie together in memory, since numpy is many times slower along a short last axis."""
    shape = np.broadcast_shapes(values.shape, np.shape(new))
    if shape[-2] == 1:
        return np.where(rows, new, values)
    found = np.moveaxis(np.empty((shape[-1], *shape[:-1])), 0, -1)
    found[...] = values
    found[..., rows] = np.broadcast_to(new, shape)[..., rows]
    return found


def each_row(q: Values, name: str) -> Callable[[], Array]:
    return lambda: q[name][..., None]


def _diameters(q: Values) -> Array:
    return q.apparent_width[..., None] + q.vessels["beam"]


def _numbers(q: Values) -> Array:
    vessels = q.vessels

    def courses() -> Array:
        return ships.random_courses(vessels["speed"], _diameters(q), 1 / np.nan_to_num(vessels["area"], nan=1e6))

    return vessels["ships"] * by_kind(q, random=courses)


def _p1(q: Values) -> Array:
    vessels = q.vessels

    def drifting() -> Array:
        width, radius = q.apparent_width[..., None], q.standby_radius[..., None]
        return ships.drift_probability(width, vessels["beam"], vessels["length"], radius)

    def passing() -> Array:
        return ships.lane_probability(_diameters(q), vessels["lane_sd"], vessels["distance"])

    return np.minimum(by_kind(q, "p1", passing=passing, supply=each_row(q, "approach_on_course"), drifting=drifting), 1)


def _p2(q: Values) -> Array:
    """A drifting row, or a loading row with Hours, has a P2 for each hour (eq. 24). This is P2 times the hours.

    Such a loading row has faulty manoeuvring as well, unless its own P2 stands for both.
    """
    kind, time = q.vessels["traffic"], q.vessels["hours"]
    is_timed = (kind == "drifting") | ~np.isnan(time)
    under_way, breakdowns = each_row(q, "loss_of_control"), each_row(q, "breakdown_rate")

    def loading() -> Array:
        timed = is_timed[kind == "loading"]
        hourly = breakdowns() if timed.any() else np.nan
        return np.where(is_timed, hourly, np.nan if timed.all() else q.loading_collision[..., None])

    approaching = each_row(q, "approach_loss_of_control")
    p2 = by_kind(q, "p2", passing=under_way, random=under_way, supply=approaching, loading=loading, drifting=breakdowns)
    p2 = p2 * np.where(is_timed, np.nan_to_num(time, nan=units.YEAR) / 3600, 1)
    if not (rows := _timed_visits(q.vessels) & (np.isnan(q.vessels["p2"]) | q.is_given("manoeuvring_collision"))).any():
        return p2
    # That figure holds a P1 already, so a row's own must not lower it.
    return p2 + rows * ratio(q.manoeuvring_collision[..., None], q.on_course)


def _timed_visits(traffic: Table) -> Mask:
    return (traffic["traffic"] == "loading") & ~np.isnan(traffic["hours"])


def _counts_manoeuvring(q: Values) -> bool:
    only_breakdowns = _timed_visits(q.traffic) & (q.traffic["p2"] <= _SINGLE_ENGINE)
    return q.is_given("manoeuvring_collision") or not only_breakdowns.any()


def _p3(q: Values) -> Array:
    return by_kind(q, "p3", **dict.fromkeys(("passing", "random", "supply"), each_row(q, "warning_failure")))


def _lanes_are_wide(q: Values) -> Mask:
    return ~((_diameters(q) > q.vessels["lane_sd"]) & np.isnan(q.vessels["p1"])).any(axis=-1)


def _is_sparse(q: Values) -> bool:
    traffic = q.traffic
    return not (
        (traffic["traffic"] == "random") & (traffic["ships"] > np.nan_to_num(traffic["area"] / 1e6, nan=1))
    ).any()


def _visits_fit_in_a_year(q: Values) -> bool:
    traffic = q.traffic
    return not ((traffic["traffic"] == "loading") & (traffic["ships"] * traffic["hours"] > 1.01 * units.YEAR)).any()


def _generic(name: str, help: str, default: float, section: str) -> Quantity:
    return f107_default(name, "", help, default, (0, 1), section, role="load")


PLATFORM_HITS = (
    table(
        TRAFFIC,
        "The ships that could hit the platform",
        checks=(
            remark_unless(
                "dense_traffic",
                _is_sparse,
                "Traffic: a random row has over one ship on each km2 at all times. Its Ships are those present at "
                "once, not in a year; give the Area that they share.",
            ),
            remark_unless(
                "loading_hours",
                _visits_fit_in_a_year,
                "Traffic: a loading row's visits add up to over a year. Its Hours are those of one visit.",
            ),
            withhold_unless(
                "faulty_manoeuvring",
                _counts_manoeuvring,
                "Traffic: a loading row's P2 is no more than a rate of breakdown, and F107 5.4.2.4 counts faulty "
                "manoeuvring too. Clear P2 and give breakdown_rate, or give manoeuvring_collision.",
            ),
        ),
    ),
    given("platform_width", "m", "Width at sea level, seen from north or south", plausible=(1, 1000)),
    derived(
        "platform_length",
        "m",
        "Width at sea level, seen from east or west",
        lambda q: q.platform_width,
        "assumed: a square platform",
        plausible=(1, 1000),
    ),
    derived(
        "apparent_width",
        "m",
        "Width of the platform to a ship, Wa",
        lambda q: (q.platform_width + q.platform_length) / 2,
        "mean of the four sides",
        plausible=(1, 1500),
    ),
    given(
        "standby_radius",
        "m",
        "Distance at which a drifting ship loses power",
        default=1000,
        plausible=(50, 1e5),
        reference=f"{F107} 5.4.2.3",
        evidence=Evidence.STANDARD,
    ),
    _generic("loss_of_control", "P2 of a passing or random ship", 2e-4, "5.4.2.1"),
    _generic("approach_on_course", "P1 of a supply vessel; 1 if it steers for the platform", 0.1, "5.4.2.4"),
    _generic("approach_loss_of_control", "P2 of a supply vessel, for each approach", 2.7e-6, "5.4.2.4"),
    _generic("breakdown_rate", "Machinery breakdowns an hour; 2e-5 with a single engine", 1.4e-5, "5.4.2.3"),
    _generic("loading_collision", "P1 P2 P3 of one visit to load or unload", 6e-4, "5.4.2.4"),
    derived(
        "manoeuvring_collision",
        "",
        "Hits on the platform by faulty manoeuvring in one visit, added to the breakdowns of a loading row with Hours",
        lambda q: q.loading_collision,
        f"loading_collision, the only figure in {F107} 5.4.2.4 that holds faulty manoeuvring",
        evidence=Evidence.OURS,
        plausible=(0, 1),
        role="load",
    ),
    yes_or_no("standby_vessel", "A standby vessel warns ships off"),
    yes_or_no("racon", "The platform has a radar beacon"),
    derived(
        "warning_failure",
        "",
        "P3: probability that a ship under way is not turned",
        lambda q: ships.WARNING_FAILURE[q.standby_vessel == "yes", q.racon == "yes"],
        f"{F107} 5.4.2.1",
        evidence=Evidence.STANDARD,
        plausible=(0, 1),
    ),
    derived("vessels", "", "The traffic, sorted", _sorted, internal=True),
    derived("ship_numbers", "", "N of each row", _numbers, internal=True),
    derived(
        "on_course",
        "",
        "P1 of each row",
        _p1,
        internal=True,
        checks=(
            valid_if(
                "narrow_lane",
                _lanes_are_wide,
                "Traffic: a Lane SD is less than the collision diameter, where F107's eq. 19 is rough. Lane SD and "
                "Distance are in m unless their headers say otherwise; or give P1.",
            ),
        ),
    ),
    derived("out_of_control", "", "P2 of each row", _p2, internal=True),
    derived("not_turned", "", "P3 of each row", _p3, internal=True),
    derived(
        "platform_hits",
        "1/year",
        "Frequency with which each row hits the platform",
        lambda q: q.ship_numbers * q.on_course * q.out_of_control * q.not_turned,
        internal=True,
    ),
    derived(
        "platform_frequency",
        "1/year",
        "Frequency with which the platform is hit",
        lambda q: q.platform_hits.sum(axis=-1),
        f"{F107} eqs. 19, 21, 23 and 24; see the table by_traffic",
        evidence=Evidence.STANDARD,
        plausible=(0, 1e3),
    ),
)
