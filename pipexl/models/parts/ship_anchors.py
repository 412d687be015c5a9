"""Which ships' anchors cut deep enough to reach a buried line."""

from collections.abc import Iterator

import numpy as np
from scipy import special

from pipexl.arrays import Array
from pipexl.codes.rp_f107 import F107
from pipexl.graph import Column, Evidence, Rows, Table, TableLayout, Values, derived, given, refuse_unless, table
from pipexl.models.parts.frequency import ratio


def _faults(anchors: Table) -> Iterator[str]:
    if not anchors["ships"].any():
        yield "Ship anchors: every row has no Ships. Give each class its number of ships, or its share of them."


SHIP_ANCHORS = TableLayout(
    "ship_anchors",
    (
        Column("ships", required=True, plausible=(0, 1e7), aliases=("share", "ships_per_year", "crossings")),
        Column("anchor_penetration", "m", required=True, plausible=(0, 30), aliases=("penetration",)),
        Column("penetration_cov", plausible=(0, 2), aliases=("cov",)),
        Column("anchor_mass", "t", plausible=(0.001, 100)),
        Column("vessel_class", text=True, aliases=("class", "vessel", "description")),
    ),
    _faults,
)


def _shares(anchors: Table) -> Array:
    return anchors["ships"] / anchors["ships"].sum()


def _reaching(q: Values) -> Array:
    """Of each class, the share of anchors that cut as deep as the top of the line. With a CoV they are lognormal."""
    mean, depth = q.ship_anchors["anchor_penetration"], np.maximum(q.burial_depth, 0)[..., None]
    sd = np.sqrt(np.log1p(np.nan_to_num(q.ship_anchors["penetration_cov"]) ** 2))
    return np.where((sd > 0) & (depth > 0), special.ndtr(np.log(mean / depth) / sd - sd / 2), mean >= depth)


def by_anchor(q: Values, failure_frequency: float) -> Rows:
    anchors, reaching = q.ship_anchors, _reaching(q)[0, 0]
    shares = _shares(anchors)
    failures = failure_frequency * ratio(shares * reaching, np.array(shares @ reaching))
    masses = ["" if np.isnan(mass) else mass / 1e3 for mass in anchors["anchor_mass"]]
    header = ("Vessel class", "Anchor mass (t)", "Share of ships", "Penetration (m)", "Share that reaches the line")
    return [
        (*header, "Failure frequency (1/year)"),
        *zip(anchors["vessel_class"], masses, shares, anchors["anchor_penetration"], reaching, failures, strict=True),
        ("Total", "", shares.sum(), "", shares @ reaching, failures.sum()),
    ]


PENETRATION = (
    table(
        SHIP_ANCHORS,
        "The passing ships by class, and how deep each one's anchor cuts into this seabed",
        checks=(
            refuse_unless(
                lambda q: q.is_given("anchoring_rate") or q.is_given("anchorings"),
                "Inputs: anchoring_rate is missing. The table of ship anchors only shares it among the classes. Add "
                "a row with the anchors a year that are dropped on the line or dragged across it.",
            ),
        ),
    ),
    given("burial_depth", "m", "Depth of the top of the line below the seabed", default=0, plausible=(0, 30)),
    derived(
        "reach_probability",
        "",
        "Probability that a ship's anchor cuts as deep as the top of the line",
        lambda q: _reaching(q) @ _shares(q.ship_anchors),
        f"{F107} 5.7.3; see the table by_anchor",
        evidence=Evidence.STANDARD,
        plausible=(0, 1),
    ),
)
