"""Each hazard's ranks, and its place on the risk matrix."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import compress

import numpy as np

from pipexl.arrays import Array, Indices, Mask
from pipexl.codes.rp_f107 import F107, risk
from pipexl.graph import (
    Column,
    Evidence,
    Quantity,
    ResultTable,
    Rows,
    Table,
    TableLayout,
    Values,
    derived,
    given,
    refuse_unless,
    remark_unless,
    table,
    withhold_unless,
)
from pipexl.models.parts.f107_default import f107_default
from pipexl.models.parts.frequency import bias
from pipexl.models.parts.table_rows import sorted_by

_RANKS = range(1, 6)
_REGIONS = ("acceptable", "ALARP", "not acceptable")
# Each kind of consequence, with the column that holds its amount.
_CONSEQUENCES = {"safety": "fatalities", "environment": "spill", "economy": "downtime"}


def _faults(hazards: Table) -> Iterator[str]:
    for kind in _CONSEQUENCES:
        for index in np.flatnonzero(hazards[f"{kind}_rank"] % 1 > 0).tolist():
            yield f"{hazards.place(index)} ({kind.capitalize()} rank): a rank is a whole number. Use 1 to 5."


HAZARDS = TableLayout(
    "hazards",
    (
        Column("hazard", required=True, text=True),
        Column("frequency", "1/year", required=True, plausible=(0, 1e6), aliases=("annual_frequency",)),
        Column("damage", choices=("D1", "D2", "D3")),
        Column("fatalities", plausible=(0, 1e4)),
        Column("spill", "t", plausible=(0, 1e8), aliases=("spillage", "release")),
        Column("downtime", "days", plausible=(0, 1e5), aliases=("production_delay",)),
        Column("safety_rank", plausible=(1, 5)),
        Column("environment_rank", plausible=(1, 5), aliases=("environmental_rank",)),
        Column("economy_rank", plausible=(1, 5), aliases=("economic_rank",)),
        Column("ignition_probability", plausible=(0, 1), aliases=("ignition",)),
        Column("description", text=True),
    ),
    _faults,
    sensitivity=("frequency", "hazard"),
)


def _with_ignitions(hazards: Table) -> Table:
    """F107 6.2: people are harmed only by the releases that ignite. Those get a row of their own."""
    ignites = ~np.isnan(hazards["ignition_probability"])
    ignited = {name: column[ignites] for name, column in hazards.columns.items()}
    ignited |= {
        "hazard": ignited["hazard"] + ", ignited",
        "frequency": ignited["frequency"] * ignited["ignition_probability"],
        "safety_rank": np.where(
            np.isnan(ignited["safety_rank"]) & np.isnan(ignited["fatalities"]), _RANKS[-1], ignited["safety_rank"]
        ),
    }
    whole = dict(hazards.columns) | {
        "fatalities": np.where(ignites, 0, hazards["fatalities"]),
        "safety_rank": np.where(ignites, np.nan, hazards["safety_rank"]),
        "ignition_probability": np.full(len(hazards), np.nan),
    }
    return replace(
        hazards,
        columns={name: np.concatenate([whole[name], ignited[name]]) for name in whole},
        rows=(*hazards.rows, *compress(hazards.rows, ignites)),
    )


def _sorted(q: Values) -> Table:
    hazards = _with_ignitions(q.hazards)
    return sorted_by(hazards, -hazards["frequency"])


def _are_ignitions(hazards: Table) -> Mask:
    """Each of these rows is a part of another."""
    return ~np.isnan(hazards["ignition_probability"])


def _failure_frequency(q: Values) -> Array:
    hazards = q.sorted_hazards
    return bias(q) * hazards["frequency"][(hazards["damage"] != "D1") & ~_are_ignitions(hazards)].sum()


def _limits(q: Values, kind: str) -> Array:
    first = 1 if kind == "frequency" else 2
    return np.stack(np.broadcast_arrays(*(q[f"{kind}_limit_{rank}"] for rank in range(first, 5))), axis=-1)


def _limits_rise(q: Values) -> Mask:
    rising = [(np.diff(_limits(q, kind), axis=-1) > 0).all(axis=-1) for kind in ("frequency", "spill", "downtime")]
    return np.all(np.broadcast_arrays(*rising), axis=0)


def _frequency_ranks(q: Values, frequencies: Array) -> Indices:
    return risk.rank(bias(q)[..., None] * frequencies, _limits(q, "frequency")[..., None, :])


def _consequence_ranks(q: Values) -> Array:
    """By (hazard, kind of consequence); 0 where the table says nothing."""
    hazards, ranks = q.sorted_hazards, []
    for kind, column in _CONSEQUENCES.items():
        amount, own = hazards[column], hazards[f"{kind}_rank"]
        ranked = (
            risk.safety_rank(amount) if kind == "safety" else risk.amount_rank(amount, _limits(q, column)[..., None, :])
        )
        ranks.append(np.where(np.isnan(own), np.where(np.isnan(amount), 0, ranked), own))
    return np.stack(np.broadcast_arrays(*ranks), axis=-1).astype(np.intp)


def _region(q: Values, frequency_rank: int, consequence_rank: int) -> str:
    if not consequence_rank:
        return "not ranked"
    if frequency_rank >= q[f"unacceptable_rank_{consequence_rank}"].item():
        return _REGIONS[2]
    return _REGIONS[frequency_rank >= q[f"alarp_rank_{consequence_rank}"].item()]


def _matrix_agrees(q: Values) -> Mask:
    """The verdict goes by the total alone, so a pass must not hide a hazard that the matrix rejects."""
    frequency_ranks = _frequency_ranks(q, q.sorted_hazards["frequency"])[..., None]
    agrees = np.ones((1, 1), bool)
    for rank in _RANKS:
        rejected = (q.consequence_ranks == rank) & (frequency_ranks >= q[f"unacceptable_rank_{rank}"][..., None, None])
        agrees = agrees & ~rejected.any(axis=(-2, -1))
    return agrees | (q.failure_frequency > q.target)


def _ranks(q: Values) -> tuple[list[int], Indices]:
    return _frequency_ranks(q, q.sorted_hazards["frequency"])[0, 0].tolist(), q.consequence_ranks[0, 0]


def _ranking(q: Values) -> Rows:
    hazards, (frequency_ranks, consequence_ranks) = q.sorted_hazards, _ranks(q)
    frequencies = bias(q).item() * hazards["frequency"]
    columns = hazards["hazard"], hazards["damage"], frequencies, frequency_ranks, consequence_ranks.tolist()
    header = ("No.", "Hazard", "Damage", "Frequency (1/year)", "Frequency rank")
    return [
        (*header, "Safety rank", "Environment rank", "Economy rank", "Risk"),
        *(
            (number, *first, rank, *(each or "" for each in ranks), _worst_region(q, rank, ranks))
            for number, (*first, rank, ranks) in enumerate(zip(*columns, strict=True), start=1)
        ),
    ]


def _worst_region(q: Values, frequency_rank: int, consequence_ranks: list[int]) -> str:
    return max((_region(q, frequency_rank, rank) for rank in consequence_ranks), key=("not ranked", *_REGIONS).index)


def _matrix(kind: str = "") -> ResultTable:
    def build(q: Values) -> Rows:
        frequency_ranks, ranks = _ranks(q)
        consequences = ranks[:, list(_CONSEQUENCES).index(kind)] if kind else ranks.max(axis=1)
        places = list(zip(frequency_ranks, consequences.tolist(), strict=True))

        def cell(row: int, column: int) -> str:
            numbers = ", ".join(str(number) for number, place in enumerate(places, start=1) if place == (row, column))
            return _region(q, row, column) + (f": {numbers}" if numbers else "")

        header = ("Frequency rank", *(f"Consequence {rank}" for rank in _RANKS))
        return [header, *((row, *(cell(row, column) for column in _RANKS)) for row in reversed(_RANKS))]

    what = f"{kind} ranks" if kind else "worst consequence"
    return ResultTable(
        f"matrix_{kind}".rstrip("_"), f"The risk matrix, with the hazards' numbers by their {what}", build
    )


def _cumulative(q: Values) -> Rows:
    """Many small hazards can each be acceptable where their sum is not."""
    hazards, ranks = q.sorted_hazards, q.consequence_ranks[0, 0]
    # Up to this rank, an ignition is counted with the release that it is a part of.
    counted = np.where(_are_ignitions(hazards), ranks[:, 1:].max(axis=1, initial=1), 0)
    sums = np.array([hazards["frequency"][(ranks.max(axis=1) >= rank) & (counted < rank)].sum() for rank in _RANKS])
    rows = zip(_RANKS, bias(q).item() * sums, _frequency_ranks(q, sums)[0, 0].tolist(), strict=True)
    return [
        ("Consequence rank, or worse", "Frequency (1/year)", "Frequency rank", "Risk"),
        *((rank, total, ranked, _region(q, ranked, rank) if total else _REGIONS[0]) for rank, total, ranked in rows),
    ]


def _scale(kind: str, unit: str, limits: dict[int, float], source: str) -> Iterator[Quantity]:
    for rank, limit in limits.items():
        yield f107_default(
            f"{kind}_limit_{rank}", unit, f"The {kind} at which rank {rank} ends", limit, (0, 1e8), source
        )


def _boundary(region: str, words: str, score: int) -> Iterator[Quantity]:
    yield given(
        f"{region}_score",
        "",
        f"Sum of the frequency and consequence ranks from which a risk is {words}",
        default=score,
        plausible=(2, 11),
        reference="an example: F107 leaves the limits to the operator",
        evidence=Evidence.OURS,
    )

    def at_consequence(rank: int) -> Quantity:
        return derived(
            f"{region}_rank_{rank}",
            "",
            f"Frequency rank from which a consequence of rank {rank} is {words}",
            lambda q: q[f"{region}_score"] - rank,
            "the score less the consequence rank",
            plausible=(1, 6),
        )

    yield from map(at_consequence, _RANKS)


RANKING = (
    table(HAZARDS, "Each hazard, with its frequency and consequences"),
    *_scale("frequency", "1/year", {1: 1e-5, 2: 1e-4, 3: 1e-3, 4: 1e-2}, "Table 13"),
    *_scale("spill", "t", {2: 1e3, 3: 1e4, 4: 1e5}, "Table 16"),
    *_scale("downtime", "days", {2: 30, 3: 91, 4: 365}, "Table 17"),
    *_boundary("alarp", "in the ALARP region", 6),
    *_boundary("unacceptable", "not acceptable", 7),
    derived("sorted_hazards", "", "The hazards, most frequent first", _sorted, internal=True),
    derived(
        "consequence_ranks",
        "",
        "Ranks of each hazard's consequences",
        _consequence_ranks,
        internal=True,
        checks=(
            refuse_unless(_limits_rise, "Inputs: the limits of each scale must rise with the rank. Check them."),
            remark_unless(
                "no_consequence",
                lambda q: q.consequence_ranks.any(axis=-1).all(axis=-1),
                "Hazards: one has no consequence, so it is not on the matrix. Give its Fatalities, Spill or Downtime.",
            ),
        ),
    ),
    derived(
        "failure_frequency",
        "1/year",
        "Total frequency of the hazards, but for those whose Damage is D1",
        _failure_frequency,
        f"{F107} 7.1",
        evidence=Evidence.STANDARD,
        plausible=(0, 1e6),
        checks=(
            withhold_unless(
                "risk_matrix",
                _matrix_agrees,
                "The total meets the target, but a hazard is not acceptable on the risk matrix. See the table ranking.",
            ),
        ),
    ),
)
RANKING_TABLES = (
    ResultTable("ranking", "Each hazard's ranks and risk, most frequent first", _ranking, ("hazards",)),
    _matrix(),
    *map(_matrix, _CONSEQUENCES),
    ResultTable("cumulative", "The risk of all the hazards together, at each rank of consequence", _cumulative),
)
