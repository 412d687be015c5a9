"""Formats that follow a cell's value, so that they stay right when a result changes or grows."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import groupby
from typing import Any

from openpyxl.formatting.rule import Rule
from openpyxl.styles import Font
from openpyxl.styles.differential import DifferentialStyle
from openpyxl.styles.numbers import NumberFormat

from pipexl.reports.kit import styles
from pipexl.reports.kit.content import Block

ROWS_BELOW = 10_000
"""How far under a table a stray entry is looked for."""

# The first that holds is used. The numbers only have to differ from those of the workbook's own formats.
_FOUR_FIGURES = (
    ("OR(ABS({0})>=1E9,AND({0}<>0,ABS({0})<0.001))", NumberFormat(11, styles.SCIENTIFIC)),
    ("OR({0}=INT({0}),ABS({0})>=1000)", NumberFormat(1, "0")),
    ("ABS({0})>=100", NumberFormat(301, "0.0")),
    ("ABS({0})>=10", NumberFormat(2, "0.00")),
    ("ABS({0})>=0.1", NumberFormat(302, "0.000")),
    ("TRUE", NumberFormat(303, "0.0000#")),
)


def when(block: Block, condition: str, **style: Any) -> None:
    """In `condition`, {0} stands for each cell of the block. `style` holds a font, fill, border or numFmt."""
    rule = Rule("expression", formula=[condition.format(block.cell(0).address)], dxf=DifferentialStyle(**style))
    block.sheet.conditional_formatting.add(block.address, rule)


def four_figures(block: Block, **style: Any) -> None:
    for condition, number_format in _FOUR_FIGURES:
        when(block, f"IF(ISNUMBER({{0}}),{condition})", numFmt=number_format, **style)


def colour_words(block: Block, colours: Mapping[str, tuple[str, str]] = styles.VERDICT_COLOURS, **style: Any) -> None:
    """Ink and ground for each word. By default, the verdicts."""
    for word, (ink, ground) in colours.items():
        when(block, f'{{0}}="{word}"', font=Font(color=ink, bold=True), fill=styles.fill(ground), **style)


def colour_regions(block: Block) -> None:
    """For the cells of a risk matrix: a region's name, and after a colon the hazards that lie there."""
    for region, (ink, ground) in styles.REGION_COLOURS.items():
        start = f"{region}:"
        when(
            block,
            f'LEFT({{0}},{len(start)})="{start}"',
            font=Font(color=styles.WHITE, bold=True),
            fill=styles.fill(ink),
        )
        when(block, f'{{0}}="{region}"', fill=styles.fill(ground))


def colour_findings(block: Block) -> None:
    """For the text of PIPE_CHECK."""
    when(block, 'LEFT({0},5)="Error"', font=Font(color=styles.RED), fill=styles.fill(styles.PALE_RED))
    when(block, '{0}="OK"', font=Font(color=styles.GREEN))
    when(block, "TRUE", font=Font(color=styles.BROWN))


def flag_rows_below(table: Block) -> None:
    """Red for whatever is typed or pasted under a table, where no formula reads it."""
    below = replace(table, top=table.top + table.rows, rows=ROWS_BELOW)
    when(below, "NOT(ISBLANK({0}))", font=Font(color=styles.WHITE), fill=styles.fill(styles.RED))


def follow_spill(block: Block, formats: Sequence[str]) -> None:
    """Lines under the rows that a result fills, and none in the room that it leaves.

    LibreOffice applies only the first rule that holds for a cell, so each rule draws the line.
    """
    first, start = f"${block.cell(0).address}", 0
    for kind, same in groupby(each if each in (styles.TEXT, styles.GENERAL) else "" for each in formats):
        columns = block.column(start, len(list(same)))
        start += columns.columns
        if kind == styles.TEXT:
            colour_words(columns, styles.VERDICT_COLOURS | styles.REGION_COLOURS, border=styles.UNDERLINED)
        if kind:
            four_figures(columns, border=styles.UNDERLINED)
        when(columns, f'{first}="Total"', font=Font(bold=True), border=styles.UNDERLINED)
        when(columns, f"NOT(ISBLANK({first}))", border=styles.UNDERLINED)
