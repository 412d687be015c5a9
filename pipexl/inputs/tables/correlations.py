"""The correlations table: a square matrix with input names along the top and down the side."""

from collections import Counter
from collections.abc import Mapping

import numpy as np

from pipexl import units
from pipexl.cells import Grid, is_blank
from pipexl.errors import InputError
from pipexl.graph import Model
from pipexl.inputs.reading_log import ReadingLog
from pipexl.inputs.subjects import find_subject
from pipexl.inputs.tables.headers import split_unit
from pipexl.inputs.text.names import key
from pipexl.inputs.text.number_text import decimal_marks
from pipexl.inputs.text.numbers import is_empty, read_number

Correlations = Mapping[tuple[str, str], float]
"""Pearson's coefficient for each pair of inputs, named in sorted order, that is not independent."""

MOST_NAMES = 200

_Labels = tuple[int, dict[str, int], dict[str, int]]


def _labels(grid: Grid) -> _Labels | None:
    """The row of the names along the top, and each name's column and row."""
    for top, cells in enumerate(grid[:20]):
        texts = [(at, cell) for at, cell in enumerate(cells) if isinstance(cell, str) and cell.strip()]
        for side in range(len(cells) - 1) if len(texts) > 1 else ():
            across = {key(text): at for at, text in texts if at > side}
            below = range(top + 1, min(len(grid), top + 1000))
            down = {key(text): row for row in below if isinstance(text := grid[row][side], str) and text.strip()}
            if len(across) > 1 and len(across.keys() & down.keys()) > len(across) / 2:
                return top, across, down
            if down:
                break
    return None


def is_correlations(grid: Grid) -> bool:
    return _labels(grid) is not None


def read_correlations(grid: Grid, model: Model, findings: ReadingLog) -> Correlations:
    top, columns, rows = _labels(grid) or (0, {}, {})
    if unmatched := [name for name in columns if name not in rows]:
        raise InputError(f'Correlations: "{grid[top][columns[unmatched[0]]]}" is along the top but not down the side.')
    side = min(columns.values())
    labels = [*grid[top][side:], *(cell for cells in grid[top + 1 :] for cell in cells[:side])]
    counts = Counter(key(label) for label in labels if isinstance(label, str))
    if twice := next((name for name in columns if counts[name] > 2), None):
        raise InputError(f'Correlations: "{grid[top][columns[twice]]}" heads two rows or columns. Keep one of each.')
    if len(columns) > MOST_NAMES:
        raise InputError(f"Correlations: there are over {MOST_NAMES} names. Leave out those that are independent.")
    texts = [str(grid[top][column]) for column in columns.values()]
    cells = [[grid[rows[down]][column] for column in columns.values()] for down in columns]
    if unmatched := [
        n for n in rows if n not in columns and any(not is_blank(grid[rows[n]][c]) for c in columns.values())
    ]:
        raise InputError(f"Correlations, row {rows[unmatched[0]] + 1}: its name is not along the top. Make them match.")
    marks = decimal_marks(cell for row in cells for cell in row)
    matrix = np.full((len(texts), len(texts)), np.nan)
    for (i, j), _ in np.ndenumerate(matrix):
        if not is_empty(cells[i][j]):
            with findings.at(f"Correlations ({texts[i]}, {texts[j]})"):
                number = read_number(cells[i][j], units.default(""), "", marks=marks)
                matrix[i, j] = _coefficient(number, float(matrix[j, i]), on_diagonal=i == j)
    matrix = np.nan_to_num(np.fmax(matrix, matrix.T))
    np.fill_diagonal(matrix, 1)
    if np.linalg.eigvalsh(matrix)[0] < 1e-10:
        raise InputError(
            "Correlations: the matrix is not positive definite, so no inputs can have all these correlations at once. "
            "Weaken those that contradict each other."
        )
    names = [_input_name(text, model, findings) for text in texts]
    if twice := next((name for name in names if name and names.count(name) > 1), None):
        raise InputError(f"Correlations: {twice} is there under two names. Keep one of them.")
    return {
        (first, second): float(matrix[i, j])
        for i, first in enumerate(names)
        for j, second in enumerate(names)
        if first and first < second and matrix[i, j]
    }


def _coefficient(value: float, mirrored: float, *, on_diagonal: bool) -> float:
    if on_diagonal and value != 1:
        raise InputError(f"{value:g} stands on the diagonal. Type 1 there, or leave it blank.")
    if not on_diagonal and not -1 < value < 1:
        raise InputError(f"{value:g} will not do. A correlation lies between -1 and 1, and is not either.")
    if abs(value - mirrored) > 1e-9:
        raise InputError(f"{value:g} differs from {mirrored:g} across the diagonal. Make them equal, or clear one.")
    return value


def _input_name(text: str, model: Model, findings: ReadingLog) -> str:
    with findings.at("Correlations"):
        if subject := find_subject(split_unit(text)[0], model):
            if not subject.is_number or subject.column != "value":
                raise InputError(f'"{text}" cannot be random. Remove it from the matrix.')
            return subject.name
        findings.pass_over("row", text, "Correlations", f"{text} is no input of this model.")
        if model.has_own_variables:
            findings.warn(f'Correlations: "{text}" is not in the limit state, so it is passed over.')
    return ""
