"""The length of line in each ring round each drop point: as the user measured it, or from the route."""

from collections.abc import Iterator

import numpy as np

from pipexl.arrays import Array, Mask
from pipexl.codes.rp_f107 import F107, geometry
from pipexl.errors import InputError
from pipexl.graph import Evidence, Values, derived, remark_unless, withhold_unless
from pipexl.models.dropped_objects import riser, route
from pipexl.models.dropped_objects.drop_points import drifts, has_route
from pipexl.models.dropped_objects.lines import Lines

_FURTHEST_ON_ONE_FIELD = 5000.0
_TAIL = 9.0
"""Rings go on until the landing density is exp(-_TAIL**2 / 2) of that at the nearest point of the line."""
NO_LANDING = 39.0
"""At this many deviations the landing probability is below the smallest number that a cell can hold."""
_FEW_RINGS, _MOST_RINGS = 100, 20_000
_PAIRS_AT_ONCE = 2**16


def _blocks(lines: Lines, count: int) -> Iterator[slice]:
    step = max(1, _PAIRS_AT_ONCE // max(1, len(lines.starts)))
    return (slice(start, start + step) for start in range(0, count, step))


def _clearances(q: Values) -> Array:
    lines, centres = q.lines, q.centres.ravel()
    exposed = lines.exposure > 0
    nearest = [
        geometry.distances(lines.starts[exposed], lines.ends[exposed], centres[block]).min(axis=1, initial=np.inf)
        for block in _blocks(lines, len(centres))
    ]
    on_seabed = np.concatenate(nearest).reshape(q.centres.shape)
    return np.minimum(on_seabed, riser.clearances(q)) if lines.riser else on_seabed


def _ring_width(q: Values) -> float:
    if np.ptp(q.ring_width):
        raise InputError("Inputs (ring_width): it takes one value in a formula. Use a formula for each width.")
    return float(q.ring_width.flat[0])


def reach(clearance: Array, deviation: Array) -> Array:
    """The radius beyond which a line at this distance adds nothing to the frequency."""
    return np.hypot(np.where(clearance < NO_LANDING * deviation, clearance, 0), _TAIL * deviation)


def edges_to(q: Values, radius: Array) -> Array:
    width = _ring_width(q)
    count = int(np.nan_to_num(radius).max() // width) + 1
    if count > _MOST_RINGS:
        raise InputError(f"Inputs (ring_width): it would take {count:,} rings to reach the drops. Use wider rings.")
    return width * np.arange(count + 1.0)


def _ring_reach(q: Values) -> Array:
    """One radius for all the cases, repeated for each, so that any few of them have the rings of all."""
    deviation = np.nan_to_num(q.deviations.max(axis=-1, keepdims=True))
    radius = reach(q.clearances, deviation) if has_route(q) else NO_LANDING * deviation
    return np.full((len(radius), 1), radius.max())


def _ring_radii(q: Values) -> tuple[Array, Array]:
    if has_route(q):
        edges = edges_to(q, q.ring_reach)
        shape = (len(q.named_points.names), len(edges) - 1)
        return np.broadcast_to(edges[:-1], shape), np.broadcast_to(edges[1:], shape)
    if drifts(q) or any(q.is_given(name) and q[name].any() for name in ("drop_shift_x", "drop_shift_y")):
        raise InputError(
            "Inputs: a drift or a shift moves the rings, so it needs coordinates. Pass the route, not the rings."
        )
    inner, outer, _ = q.measured_rings
    # The rings of a long pipeline go on far beyond any drop.
    if inner.shape[1] <= _FEW_RINGS:
        return inner, outer
    count = max(1, np.count_nonzero(inner.min(axis=0) < q.ring_reach.max()))
    return inner[:, :count], outer[:, :count]


def _ring_lengths(q: Values) -> Array:
    count = q.ring_radii[0].shape[1]
    if not has_route(q):
        return q.measured_rings[2, None, None, :, :count, None]
    lines, centres, zones = q.lines, q.centres.ravel(), q.lines.seabed_zones[-1].stop
    lengths = np.zeros((len(centres), count, zones))
    for block in _blocks(lines, len(centres)):
        pieces = geometry.cut_by_rings(lines.starts, lines.ends, centres[block], _ring_width(q), count)
        place = (pieces.centre, pieces.ring, lines.zone[pieces.segment])
        np.add.at(lengths[block], place, pieces.length * lines.exposure[pieces.segment])
    return lengths.reshape(*q.centres.shape, count, zones)


def _is_within_reach(q: Values) -> Mask:
    return (q.clearance < _TAIL * q.deviations.max(axis=-1)) | (not q.lines.is_exposed)


def _is_surely_placed(q: Values) -> Mask:
    has_drop_point = q.is_given("drop_points") or q.is_given("drop_x")
    return _is_within_reach(q) | ((q.clearance < _FURTHEST_ON_ONE_FIELD) & has_drop_point)


GEOMETRY = (
    # Derived, so that PIPE_SENS does not list a setting of the drawing among the inputs.
    derived(
        "ring_width",
        "m",
        f"Width of the rings drawn over a route; {route.DEFAULT_RING_WIDTH:g} m if blank",
        lambda q: route.DEFAULT_RING_WIDTH,
        plausible=route.RING_WIDTHS,
        reference=f"{F107} 5.2.2",
        evidence=Evidence.STANDARD,
    ),
    derived(
        "clearances",
        "m",
        "Distance from each centre to the unshielded line",
        _clearances,
        internal=True,
        checks=(
            withhold_unless(
                "route_position",
                _is_surely_placed,
                "Route: it is so far from the drops that the two may be on different grids. It is "
                "{clearance:,.0f} m away; give the drop point in the route's own coordinates.",
            ),
            remark_unless(
                "out_of_reach",
                _is_within_reach,
                "Route: next to no drop reaches it. Its nearest unshielded point is {clearance:,.0f} m away; check "
                "that the route and the drop points share one grid.",
            ),
        ),
    ),
    derived(
        "clearance",
        "m",
        "Least distance from a drop point, moved by any drift, to the unshielded line",
        lambda q: q.clearances.min(axis=-1),
        "from the route",
    ),
    derived("ring_reach", "m", "Radius out to which rings matter", _ring_reach, internal=True),
    derived("ring_radii", "m", "Inner and outer radii, by (drop point, ring)", _ring_radii, internal=True),
    derived(
        "ring_lengths", "m", "Exposed length, by (drop point, ring, zone on the seabed)", _ring_lengths, internal=True
    ),
)
