"""The rows of a case table that are cases, and what is known of them besides their inputs."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple, TypeVar

from pipexl.arrays import Array
from pipexl.findings import Finding
from pipexl.graph import Table

T = TypeVar("T")


class Understood(NamedTuple):
    """How one column was read."""

    table: str
    column: int
    header: str
    read_as: str
    unit: str = ""
    note: str = ""


@dataclass(frozen=True)
class Placement:
    """Where the cases stand among the rows of a listing, some of which are skipped."""

    height: int
    rows: Sequence[int]

    def spread(self, items: Sequence[T], skipped: T, width: int = 1) -> list[T]:
        """`items` has `width` for each case, and the answer has as many for each row."""
        spread = [skipped] * (self.height * width)
        for case, row in enumerate(self.rows):
            spread[row * width : (row + 1) * width] = items[case * width : (case + 1) * width]
        return spread


@dataclass
class CaseRows:
    """Each sequence has an item for each case."""

    title: str
    first_row: int
    """The number of the row under the header."""
    placement: Placement
    labels: Sequence[str]
    gaps: frozenset[int] = frozenset()
    """The cases whose rows are blank throughout."""
    idle: frozenset[int] = frozenset()
    """Those, and any other whose row gives no input."""
    faults: dict[int, list[str]] = field(default_factory=dict)
    findings: dict[int, Finding] = field(default_factory=dict)
    """What is doubtful in one row, and in no other."""
    starts: Array | None = None
    """Along the line, in metres."""
    ends: Array | None = None
    may_be_km: bool = False
    """Whether the distances are taken as metres only for want of a unit."""
    sections: Sequence[str] = ()
    all_sections: Sequence[str] = ()
    """Of the Sections table, whether or not a case is in them."""
    tables: Mapping[str, Mapping[str, Table]] = field(default_factory=dict)
    """By section, the tables that differ from one to the next."""
    is_sections_table: bool = False
    is_listing: bool = False
    has_bystanders: bool = False
    """Whether any feature or other damage is no case."""

    def __len__(self) -> int:
        return len(self.placement.rows)

    def place(self, case: int) -> str:
        return f"{self.title}, row {self.first_row + self.placement.rows[case]}"

    def take_in(self, other: "CaseRows") -> None:
        """Of a table that stands beside this one. A row then gives no input only if it gives none in either."""
        if len(other) == len(self):
            self.idle = self.idle & other.idle
            self.labels = self.labels if any(self.labels) else other.labels
            self.findings = other.findings | self.findings
            for case, faults in other.faults.items():
                self.faults.setdefault(case, []).extend(faults)

    def all_faults(self) -> dict[int, list[str]]:
        texts = {case: "the row is blank" if case in self.gaps else "the row gives no input" for case in self.idle}
        return {case: [f"{self.place(case)}: {text}. Fill it in."] for case, text in texts.items()} | self.faults

    def add_fault(self, case: int, text: str, column: str = "") -> None:
        self.faults.setdefault(case, []).append(self.place(case) + (f" ({column})" if column else "") + f": {text}")
