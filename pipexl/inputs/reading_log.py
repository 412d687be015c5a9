"""Faults, warnings and what was passed over, gathered so that the user hears of them all at once."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from enum import Enum
from typing import Literal

from pipexl.errors import InputError
from pipexl.findings import Finding, not_assessed, remark


class Bearing(Enum):
    """What it means that something was not used. The value is what the table "unused" shows."""

    NONE = "no"
    """It plainly has no part in this answer, such as another model's row. It is only listed."""
    DOUBTFUL = "perhaps"
    """It is listed, and there is a warning."""
    BEARS = "yes"
    """It is listed, and there is no pass until it is mended or waived."""


Part = Literal["table", "column", "row", "override", "input"]


@dataclass(frozen=True)
class Unused:
    """Something that was passed and has no part in the answer."""

    part: Part
    what: str
    """As the user knows it: a header, a name, or "12 rows of other kinds"."""
    place: str
    reason: str
    """Whole sentences that name it, since they are also the warning. Where it bears, they say how to mend it."""
    bearing: Bearing = Bearing.NONE
    code: str = ""
    """What a waiver names, where that is not unused_table, unused_column and so on."""
    warning: str = ""
    """Where several share one warning, in place of their reasons."""

    @property
    def findings(self) -> list[Finding]:
        make = not_assessed if self.bearing is Bearing.BEARS else remark
        code = self.code or f"unused_{self.part}"
        finding = make(code, self.warning) if self.warning else make(code, self.reason, self.place)
        return [] if self.bearing is Bearing.NONE else [finding]


@dataclass
class ReadingLog:
    faults: list[str] = field(default_factory=list)
    warnings: list[Finding] = field(default_factory=list)
    unreadable: set[str] = field(default_factory=set)
    """Inputs that were given but have a fault, so they are not to be called missing as well."""
    unused: list[Unused] = field(default_factory=list)

    def warn(self, text: str, place: str = "", code: str = "reading") -> None:
        """A remark on how something was read. What must withhold a pass goes into `warnings` as not assessed."""
        self.warnings.append(remark(code, text, place))

    def pass_over(
        self, part: Part, what: str, place: str, reason: str, bearing: Bearing = Bearing.NONE, code: str = ""
    ) -> None:
        """Record what a reader leaves out. Its warning, where it needs one, follows from `bearing`.

        What is read and handed to the model needs no record: the model's own shows whether that was used.
        """
        self.unused.append(unused := Unused(part, what, place, reason, bearing, code))
        self.warnings += unused.findings

    def absorb(self, other: "ReadingLog") -> None:
        self.faults += other.faults
        self.warnings += other.warnings
        self.unreadable |= other.unreadable
        self.unused += other.unused

    @contextmanager
    def at(self, place: str = "", *names: str) -> Iterator[None]:
        """Record an InputError from the block as a fault at `place`, and carry on after the block."""
        try:
            yield
        except InputError as error:
            self.faults += [f"{place}: {message}" if place else message for message in error.messages]
            self.unreadable.update(names)
