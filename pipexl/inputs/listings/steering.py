"""What the user says of a listing by hand: which column gives an input, and which rows are cases."""

from dataclasses import dataclass, field

from pipexl.cells import Cell, Grid, is_blank, show
from pipexl.errors import InputError
from pipexl.graph import Model
from pipexl.inputs.subjects import find_subject
from pipexl.inputs.text.names import key, quantity_named

NO_COLUMN = "none"


@dataclass
class Steering:
    columns: dict[str, str] = field(default_factory=dict)
    """A header, or NO_COLUMN, by the name of an input."""
    conditions: list[str] = field(default_factory=list)
    is_typed: bool = False
    """Whether arguments gave any of it. An inputs table's rows may be meant for another formula's listing."""
    with_bystanders: bool = False
    """Whether the features that are left out are read as well, for what they do to the others."""

    def take_rows(self, rows: "Steering") -> None:
        """Arguments win over an inputs table."""
        self.columns = rows.columns | self.columns
        self.conditions = self.conditions or rows.conditions

    def add(self, name: str, cells: Grid, model: Model) -> None:
        texts = [_text(cell) for row in cells for cell in row if not is_blank(cell)]
        self.is_typed |= bool(texts)
        if key(name) == "where":
            self.conditions += texts
        elif len(texts) > 1:
            raise InputError(f"{show(name)} takes one cell, which holds a header of the listing.")
        elif texts and (subject := find_subject(name.rpartition(".")[0], model)):
            self.columns[subject.full_name] = texts[0]


def steers(name: Cell, model: Model) -> bool:
    if not isinstance(name, str):
        return False
    return key(name).endswith(".column") or (key(name) == "where" and not quantity_named(name, model))


def _text(cell: Cell) -> str:
    return f"{cell:.10g}" if isinstance(cell, float) else str(cell).strip()
