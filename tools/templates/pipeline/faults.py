"""What is wrong with the pipeline template's own tables, where no check would notice. Each fault withholds a pass."""

from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

from tools.kit import Block
from tools.templates.pipeline.forms import CONDITION_COLUMNS, MOST_SECTIONS, SECTION_TITLES, SPARE_COLUMNS
from tools.templates.pipeline.project import LOADS, PHASES
from tools.templates.pipeline.sheets import Grid, column_keys, constants, fill, name_key, over, setting

INPUT_TABLES = {"Basis": ("Inputs",), "Phases": (*PHASES, *LOADS), "Listings": ("SurveyInputs", "InspectionInputs")}
"""By sheet."""
_OTHER_QUESTIONS = ("factors", "output", "threshold", "system")
_OF_A_PHASE = (
    *(row.name for row in PHASES["Operation"]),
    *(f"{kind}_{load}" for kind in ("functional", "environmental") for load in ("moment", "axial_force")),
)
"""One value of these cannot be right both for the empty pipe as it is laid and for the line in operation."""
_YEARS_IN = {"mo": "1/12", "w": "7/365", "d": "1/365", "h": "1/8760"}
"""By how the unit begins."""

Tests = Mapping[str, str]
"""Each message, with the formula that is true where it applies."""


class Stretches(NamedTuple):
    """Columns with a row for each section."""

    typed_names: Block
    names: Block
    starts: Block
    ends: Block
    least: Block
    most: Block


def fault_text(grid: Grid, heading: str, tests: Tests) -> Block:
    """The cell that joins the messages of those that apply."""
    body = grid.block(heading, ["Fault"], len(tests) + 1)
    for row, (text, test) in enumerate(tests.items()):
        over(body.cell(row), f'IF(IFERROR({test},TRUE),"{text} ","")')
    return fill(body.cell(len(tests)), ["&".join(body.cell(row).address for row in range(len(tests)))])


def outside(name: str, area: str, others: int) -> Tests:
    """`others` counts the titles and notes in that area."""
    text = f"Some of {name} lies outside its range, and is not read. Insert rows inside the range."
    return {text: f"COUNTA({area})>COUNTA({name})+{others}"}


def of_the_design(of: Stretches, test_pressure: Block) -> Tests:
    return {**_of_sections(of), **_of_metocean(of.names), **_of_inputs(test_pressure), **_of_phases()}


def _of_sections(of: Stretches) -> Tests:
    starts, ends, used, columns = of.starts, of.ends, f'({of.names}<>"")', len(SECTION_TITLES) + SPARE_COLUMNS
    later, earlier = replace(starts, top=starts.top + 1, rows=starts.rows - 1), ends.head(ends.rows - 1)
    fixed = ("Shallowest (m)", "Deepest (m)", "Class in operation")
    titles = "*".join(f'(INDEX(Sections,1,{SECTION_TITLES.index(title) + 1})="{title}")' for title in fixed)
    depths = f"ISNUMBER({of.least})*ISNUMBER({of.most})"
    return {
        "Give at least one section.": f"SUMPRODUCT(--{used})=0",
        f"Some sections are not checked: there is room for {MOST_SECTIONS}, in the yellow rows.": (
            f'COUNTA(Sections!$A$5:$A$999)-1>SUMPRODUCT(--({of.typed_names}<>""))'
        ),
        "A column of Sections is added, lost or renamed. Undo that, and use a spare column.": (
            f"COLUMNS(Sections)*{titles}<>{columns}"
        ),
        "Something is typed beside or under the yellow cells of Sections, and is not read.": (
            "COUNTA(Sections!$A$5:$BZ$999)>COUNTA(Sections)"
        ),
        "A column of Sections has no header. Type the name of its input there, or Notes.": (
            'SUMPRODUCT((INDEX(Sections,1,0)="")*(Sections<>""))>0'
        ),
        "Each section needs a name of its own.": (
            f"SUMPRODUCT({used}*({name_key(of.names)}=TRANSPOSE({name_key(of.typed_names)})))<>SUMPRODUCT(--{used})"
        ),
        "Each section must start at the KP where the one above ends, and end beyond it.": (
            f'SUMPRODUCT(({later}<>"")*({later}<>{earlier}))+'
            f"SUMPRODUCT({used}*(1-ISNUMBER({starts})*ISNUMBER({ends})*({ends}>{starts})))>0"
        ),
        "Give each section's Shallowest and Deepest as plain numbers, in m.": f"SUMPRODUCT({used}*(1-{depths}))>0",
        "A section's Deepest is less than its Shallowest.": f"SUMPRODUCT({depths}*({of.most}<{of.least}))>0",
    }


def _of_metocean(names: Block) -> Tests:
    titles = "*".join(f'(INDEX(Conditions,1,{at})="{title}")' for at, title in enumerate(CONDITION_COLUMNS, 1))
    tests = {"The storms' headers have changed. Keep their order and their units.": f"{titles}=0"}
    for what, table in (("storms", "Conditions"), ("sea states", "SeaStates")):
        whose, rows = f'TRIM(INDEX({table},0,1)&"")', f"ROW({table})"
        first_named = f'MIN(IF(({whose}<>"")*({rows}>MIN({rows})),{rows},1E9))'
        tests |= {
            f"The {what} name a section that Sections does not. Spell the two alike.": (
                f'SUMPRODUCT(({whose}<>"")*ISNA(MATCH({whose},{names},0)))>1'
            ),
            f"A row of the {what} has no Section, under one that has. Name its section, or move it to the top.": (
                f'SUMPRODUCT(({whose}="")*(INDEX({table},0,2)<>"")*({rows}>{first_named}))>0'
            ),
        }
    return {
        **tests,
        **outside("Conditions", "Metocean!$A$1:$E$9999", 4),
        **outside("SeaStates", "Metocean!$G$1:$J$9999", 0),
    }


def _given(table: str, *lists: str) -> str:
    """How many of its rows have a Value, and a name that is in every one of `lists`."""
    name = f'SUBSTITUTE(TRIM(INDEX({table},0,1)&"")," ","_")'
    listed = "*".join(f"ISNUMBER(MATCH({name},{each},0))" for each in lists)
    return f'SUMPRODUCT(({name}<>"")*({name}<>"Name")*(INDEX({table},0,2)<>"")*{listed})'


def waived() -> str:
    """Every code that an inputs table waives."""
    return "TRIM(" + '&" "&'.join(setting(table, "waive") for each in INPUT_TABLES.values() for table in each) + ")"


def is_not_waived(code: str, *tables: str) -> str:
    typed = "&".join(setting(table, "waive") for table in ("Inputs", *tables))
    return f'ISERROR(SEARCH("{code.replace("_", "")}",{name_key(typed)}))'


def _scaled(table: str, name: str, scales: Mapping[str, str]) -> str:
    """Its Value, by the scale that its unit begins with. A text that is no number gives 1."""
    scale, unit = "1", setting(table, name, 3)
    for start, each in scales.items():
        scale = f'IF(LEFT({unit},{len(start)})="{start}",{each},{scale})'
    return f'IFERROR(IF({setting(table, name)}="",1,VLOOKUP("{name}",{table},2,FALSE)*{scale}),1)'


def _of_phases() -> Tests:
    shares = "+".join(_scaled(table, "damage_share", {"%": "1/100"}) for table in PHASES)
    is_long = (
        f"AND({_scaled(table, 'design_life', _YEARS_IN)}>1,{is_not_waived('long_phase', table)})"
        for table in ("Installation", "SystemTest")
    )
    keys = constants(name.replace("_", "") for name in _OF_A_PHASE)
    return {
        "A column of Sections gives what differs by phase, such as the contents or a load. Type its worst value on "
        "the sheet Phases instead.": f"SUMPRODUCT(--ISNUMBER(MATCH({column_keys()},{keys},0)))>0",
        "The phases' damage_share must add up to 1 or less.": f"{shares}>1.000001",
        "A phase before operation lasts over a year, so the storms of 10 years do not cover it. Check it with those "
        "of 100 years, then waive long_phase.": f"OR({','.join(is_long)})",
    }


def _of_inputs(test_pressure: Block) -> Tests:
    tables = [table for each in INPUT_TABLES.values() for table in each]
    is_own = "*".join(f'({setting(table, "phase")}="{rows[0].value}")' for table, rows in PHASES.items())
    tested = "&".join(setting("SystemTest", "test_pressure", column) for column in (2, 3))
    replaced = _given("Inputs", *(f"INDEX({table},0,1)" for table in PHASES))
    tests = {
        "A row of Basis has no effect, as every phase gives its own. Type it on the sheet Phases.": f"{replaced}>0",
        "A water_depth has no effect, as every section gives its own. Type it on the sheet Sections.": (
            "+".join(_given(table, constants(["water_depth"])) for table in tables) + ">0"
        ),
        f"These checks do not take the options {', '.join(_OTHER_QUESTIONS)}. Remove that row.": (
            "+".join(_given(table, constants(_OTHER_QUESTIONS)) for table in tables) + ">0"
        ),
        "The row phase of a table on the sheet Phases has changed. Put it back.": f"{is_own}=0",
        "The test_pressure on the sheet Phases must follow that of Basis. Undo the change, and type yours on Basis.": (
            f'{tested}<>{test_pressure}&"MPa"'
        ),
    }
    for sheet, own in INPUT_TABLES.items():
        inside = [f"INDEX({table},0,2)" for table in own] + ["StartYear", "InspectionYear"] * (sheet == "Listings")
        text = f"A Value on the sheet {sheet} lies outside the yellow cells, and is not read. Insert a row among them."
        tests[text] = f"COUNTA({sheet}!$B$1:$B$999)>{'+'.join(f'COUNTA({each})' for each in inside)}"
    return tests
