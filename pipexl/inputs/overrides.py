"""Overrides: "name", value pairs and the columns of case tables. Many cells make a sweep."""

from collections.abc import Sequence, Set
from dataclasses import dataclass, replace

from pipexl.cells import Grid, is_blank
from pipexl.errors import InputError
from pipexl.graph import Model
from pipexl.inputs.listings.case_rows import Placement
from pipexl.inputs.options import option_named
from pipexl.inputs.reading_log import Bearing, ReadingLog
from pipexl.inputs.subjects import OVERRIDABLE_COLUMNS, Subject, find_subject
from pipexl.inputs.tables.headers import Header, header_key, search_header
from pipexl.inputs.tables.labels import read_label
from pipexl.inputs.text import grades
from pipexl.inputs.text.names import is_in_vocabulary, key, quantity_named
from pipexl.inputs.text.remarks import LABEL_HEADERS, is_number_like


@dataclass(frozen=True)
class Override:
    subject: Subject
    cells: Grid
    unit: str = ""
    """From a header such as "span_length (ft)"."""
    first_row: int | None = None
    """In a case table, the row of the first cell. There a blank keeps the inputs table's value."""
    marks: str = ""
    """The decimal marks that the rest of a case table shows."""
    title: str = ""
    """Of its table."""
    offsets: Sequence[int] | None = None
    """How far under the first row each cell stood, where rows between them may be skipped."""
    is_aside: bool = False
    """Whether it came along unasked, as a listing's clock positions do, so that it need not change the result."""

    @property
    def name(self) -> str:
        return self.subject.full_name

    def place(self, row: int, column: int) -> str:
        row = row if self.offsets is None else self.offsets[row]
        if self.first_row is not None:
            return f"{self.title}, row {self.first_row + row} ({self.name})"
        many = len(self.cells) * len(self.cells[0]) > 1 or self.offsets is not None
        return f'Argument "{self.name}"' + (f", cell {row * len(self.cells[0]) + column + 1}" if many else "")

    def beside(self, placement: Placement) -> "Override":
        """A column that runs alongside a listing loses the rows that the listing skips."""
        if len(self.cells) != placement.height or len(placement.rows) == placement.height:
            return self
        return replace(self, cells=tuple(self.cells[row] for row in placement.rows), offsets=placement.rows)


def subjects_named(name: str, model: Model) -> list[Subject]:
    names = grades.strength_names() if grades.names_a_grade(name) and not model.has_own_variables else (name,)
    return [subject for each in names if (subject := find_subject(each, model))]


def read_pair(name: str, cells: Grid, model: Model, findings: ReadingLog) -> list[Override]:
    with findings.at("Arguments"):
        title, unit = read_label(name, model)
        if subjects := subjects_named(title, model):
            return [Override(subject, cells, unit) for subject in subjects]
        if model.has_own_variables:
            raise InputError(f'"{name}" is neither an option nor a variable of the limit state. Check its spelling.')
        reason = f'The argument "{name}" has no effect, as {model.name} does not use it.'
        findings.pass_over("override", title, "", reason, Bearing.DOUBTFUL)
    return []


def others_by_grade(overrides: list[Override], typed: Set[str], model: Model) -> list[Override]:
    """Grades in place of the first strength bring the others along, but for those that are `typed` or overridden."""
    by_name = {each.subject.name: each for each in overrides if each.subject.column == "value"}
    first, *others = grades.strength_names()
    if model.has_own_variables or first not in by_name:
        return []
    if not all(grades.strengths_of(cell) or is_blank(cell) for row in by_name[first].cells for cell in row):
        return []
    subjects = (find_subject(name, model) for name in others if name not in typed and name not in by_name)
    return [replace(by_name[first], subject=subject) for subject in subjects if subject]


def _is_a_name(text: str, model: Model) -> bool:
    name, after = read_label(text, model)
    text = text if after else name
    parts = text.split(".")
    name = parts[-2] if len(parts) > 1 and key(parts[-1]) in OVERRIDABLE_COLUMNS else parts[-1]
    if quantity_named(name, model) or option_named(name) is not None:
        return True
    return not model.has_own_variables and (is_in_vocabulary(name) or grades.names_a_grade(name))


def names_an_input(text: str, model: Model) -> bool:
    return _is_a_name(read_label(text, model)[0], model)


def case_header(grid: Grid, model: Model) -> Header | None:
    """A row of input names. Its columns go by their own words, which may be another model's names."""
    header = search_header(grid, "Case table", lambda text: text if _is_a_name(text, model) else None, bool)
    if header is None or any(isinstance(cell, float) for cell in grid[header.row]):
        return None
    return header


def is_plainly_cases(grid: Grid, header: Header) -> bool:
    """Rather than the first row of names and values that have no header."""
    others = [text for text in header.unknown.values() if text]
    is_first = min(header.columns.values()) < min((at for at, text in header.unknown.items() if text), default=1e9)
    if len(header.columns) == 1 and is_first:
        # A heading such as "Temperature" may stand alone above names and values.
        (at,) = header.columns.values()
        below = [cells[at] for cells in grid[header.row + 1 : header.row + 6] if not is_blank(cells[at])]
        if not others and len(grid[0]) > 1 and not any(map(is_number_like, below)):
            return all(is_blank(cell) for cells in grid[header.row + 1 :] for cell in cells[at + 1 :])
    return len(header.columns) > 1 or not is_first or all(header_key(text) in LABEL_HEADERS for text in others)
