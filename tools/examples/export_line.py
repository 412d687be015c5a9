"""A 16 in gas line of 28 km, from 110 m of water to shore, in the pipeline template. Its data are invented."""

from dataclasses import replace
from typing import Any

import numpy as np
from openpyxl import Workbook

from pipexl.graph import Rows
from tools.templates import pipeline
from tools.templates.pipeline.project import Project

_SPANS, _DEFECTS = 40, 500
_SECTIONS = (
    ("Platform zone", 0, 0.5, 108, 110, 17.5, 40, None, None, "high"),
    ("Deep sand", 0.5, 9, 90, 110, 12.7, 45),
    ("Clay basin", 9, 15, 88, 96, 12.7, 85, "firm clay", 15),
    ("Slope", 15, 22, 60, 88, 12.7, 85),
    ("Shelf", 22, 26.5, 30, 60, 15.9, 95),
    ("Shore approach", 26.5, 28, 6, 30, 17.5, 100, None, None, "high", 1.5, 30),
)
_STORMS = {
    None: ((1, 5.5, 10, 0.3), (10, 7, 11, 0.38), (100, 8.3, 11.8, 0.45)),
    "Slope": ((1, 4.4, 9, 0.3), (10, 5.6, 9.9, 0.38), (100, 6.6, 10.6, 0.45)),
    "Shelf": ((1, 2.7, 7.2, 0.3), (10, 3.4, 7.8, 0.38), (100, 4, 8.3, 0.45)),
    "Shore approach": ((1, 1.1, 5, 0.25), (10, 1.3, 5.4, 0.3), (100, 1.5, 5.8, 0.35)),
}
_SEAS = {
    None: ((3, 8, 0.1), (4.5, 9.3, 0.01), (6, 10.5, 0.0003)),
    "Shelf": ((1.5, 5.8, 0.1), (2.2, 6.7, 0.01), (3, 7.5, 0.0003)),
    "Shore approach": ((0.6, 4, 0.1), (0.9, 4.6, 0.01), (1.2, 5.2, 0.0003)),
}


def _spread(count: int, root: float) -> list[float]:
    """Shares from 0 to 1 in no order, the same with every version of numpy."""
    shares: list[float] = (np.arange(1, count + 1) * np.sqrt(root) % 1).tolist()
    return shares


def _survey() -> Rows:
    rows: list[tuple[Any, ...]] = [("Event no", "Event", "KP start", "KP end", "Length (m)", "Max height (m)")]
    for at, (place, size, gap) in enumerate(zip(*(_spread(_SPANS, root) for root in (2, 3, 5)), strict=True)):
        start, length = round(0.62 * (at + place), 3), round(9 + 19 * size**2)
        rows.append(
            (f"FS-{at + 1:02}", "Free span", start, round(start + length / 1000, 3), length, round(0.1 + gap / 2, 1))
        )
        if at % 8 == 3:
            rows.append((f"AN-{at // 8 + 1:02}", "Anode", round(start + 0.05, 3)))
    return rows


def _inspection() -> Rows:
    rows: list[tuple[Any, ...]] = [
        ("Feature no", "Log distance [m]", "Feature type", "Depth [%]", "Length [mm]", "Width [mm]", "O'clock")
    ]
    shares = zip(*(_spread(_DEFECTS, root) for root in (2, 3, 7, 11)), strict=True)
    for at, (place, depth, length, clock) in enumerate(shares):
        distance = round(27_900 * ((at + place) / _DEFECTS) ** 1.6 + 12, 2)
        sizes = round(8 + 34 * depth**4), round(15 + 260 * length**3), round(15 + 60 * clock)
        rows.append((f"ML-{at + 1:03}", distance, "Metal loss", *sizes, f"{4 + int(4 * clock):02}:{at % 6}0"))
        if at % 50 == 25:
            rows.append((f"GW-{at // 50 + 1:03}", round(distance + 0.5, 2), "Girth weld"))
    return rows


REVISION_A = Project(
    sections=_SECTIONS,
    conditions=[(section, *row) for section, rows in _STORMS.items() for row in rows],
    sea_states=[(section, *row) for section, rows in _SEAS.items() for row in rows],
    survey=_survey(),
    inspection=_inspection(),
    title_block={"Project": "16 in gas export line (an invented example)", "Document": "CAL-001", "Revision": "A"},
    values={
        ("Inputs", "outer_diameter"): 406.4,
        # The pipe is pulled ashore into a trench that was dredged for it.
        ("Installation", "trench_depth"): None,
        ("SystemTest", "trench_depth"): None,
        ("LayLoads", "functional_moment"): 380,
        ("LayLoads", "environmental_moment"): 80,
        ("LayLoads", "functional_axial_force"): 400,
        ("OperatingLoads", "functional_moment"): 220,
        ("OperatingLoads", "environmental_moment"): 50,
        ("OperatingLoads", "functional_axial_force"): -1000,
    },
)
REVISION_B = replace(
    REVISION_A,
    sections=[(*row[:5], max(row[5], 14.3), *row[6:]) for row in _SECTIONS],
    title_block={**REVISION_A.title_block, "Revision": "B"},
)
"""With a thicker wall."""


def build() -> Workbook:
    return pipeline.build(REVISION_B)
