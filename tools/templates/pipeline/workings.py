"""The sheet Workings: the sections as each check takes them, every check of every section, and what governs.

Each call gives a block of fixed size, so that a new section needs no result to grow: LibreOffice cannot spill.
"""

from dataclasses import dataclass, replace
from typing import NamedTuple

from pipexl.analysis.ranking import RANKING_COLUMNS
from pipexl.prose import NOT_ASSESSED
from tools.kit import Block, Calls, Live, styles
from tools.templates.pipeline import faults
from tools.templates.pipeline.forms import MOST_SECTIONS, SECTION_COLUMNS, SPARE_COLUMNS
from tools.templates.pipeline.sheets import (
    NOT_FOUND,
    OFF,
    SIZING,
    STEP,
    Grid,
    Sheets,
    constants,
    fetched,
    fill,
    header,
    key_of,
    level,
    number,
    numbered,
    over,
    setting,
)

PHASES = {"Installation": "Installation", "System test": "SystemTest", "Operation": "Operation"}
WALL, CONCRETE = "wall_thickness", "concrete_thickness"
ROWS = range(MOST_SECTIONS)
NO_SIZE = f'IF({SIZING}="no","{OFF}","{NOT_FOUND}")'


@dataclass(frozen=True)
class Check:
    title: str
    phase: str
    model: str
    sized: str
    is_deep: bool = False
    tables: tuple[str, ...] = ()
    criterion: str = ""

    @property
    def name(self) -> str:
        return f"{self.title}, {self.phase.lower()}"

    @property
    def calls(self) -> Calls:
        sections = ("Deep" if self.is_deep else "Shallow") + (
            "InOperation" if self.phase == "Operation" else "Sections"
        )
        options = {"criterion": self.criterion} if self.criterion else {}
        return Calls(self.model, "Inputs", PHASES[self.phase], sections, *self.tables, **options)


def _on_the_seabed(phase: str) -> tuple[Check, Check]:
    return (
        Check("Stability", phase, "stability", CONCRETE, tables=("Conditions",)),
        Check("Floating", phase, "stability", CONCRETE, tables=("Conditions",), criterion="vertical"),
    )


CHECKS = (
    Check("Collapse", "Installation", "collapse", WALL, True),
    Check("Propagation", "Installation", "propagation", WALL, True),
    Check("Local buckling", "Installation", "local_buckling", WALL, True, ("LayLoads",)),
    *_on_the_seabed("Installation"),
    Check("Burst", "System test", "burst", WALL),
    _on_the_seabed("System test")[0],
    Check("Burst", "Operation", "burst", WALL),
    Check("Collapse", "Operation", "collapse", WALL, True),
    Check("Propagation", "Operation", "propagation", WALL, True),
    Check("Local buckling, shallow", "Operation", "local_buckling", WALL, False, ("OperatingLoads",)),
    Check("Local buckling, deep", "Operation", "local_buckling", WALL, True, ("OperatingLoads",)),
    *_on_the_seabed("Operation"),
)
JUDGED = ("Verdict", "UR", "POF", "Target", "Not assessed", "Reason")
_SOLVED = ("Value", "Unit", "Governed by", "Reason")
_CLIMATE = (
    ("wave_height (m)", 1, 2),
    ("peak_period (s)", 1, 3),
    ("wave_height_10_year (m)", 10, 2),
    ("peak_period_10_year (s)", 10, 3),
    ("wave_height_100_year (m)", 100, 2),
    ("peak_period_100_year (s)", 100, 3),
    # Two currents always fit a Weibull distribution, and three often do not. The ultimate check takes these two.
    ("current_10_year (m/s)", 10, 4),
    ("current_100_year (m/s)", 100, 4),
)
_ALWAYS_MET = "the goal is met for every"
"""Words that PIPE_SOLVE keeps for workbooks to search."""
_MILLIMETRES = {"mm": 1, "cm": 10, "m": 1000, "in": 25.4, "ft": 304.8}
_TYPED = list(SECTION_COLUMNS)
_CLASS = _TYPED.index("Class in operation")
_PLAIN = (0, 1, 2, *(at for at in range(5, len(_TYPED) + SPARE_COLUMNS) if at != _CLASS))
"""The columns of Sections that every check takes as they are."""


class Outcome(NamedTuple):
    """For each section, a column of each."""

    level: Block
    governing: Block
    ur: Block
    wall: Block
    concrete: Block
    span: Block
    remark: Block


def _typed(row: int, column: int) -> str:
    cell = f"INDEX(Sections,{row + 1},{column + 1})"
    return f'IF(ROWS(Sections)<{row + 1},"",IF(ISBLANK({cell}),"",{cell}))'


def _in_millimetres(value: str, unit: str) -> str:
    scales = ",".join(map(str, _MILLIMETRES.values()))
    return f"{value}*CHOOSE(MATCH({unit},{constants(_MILLIMETRES)},0),{scales})"


def _if_sizing(call: Live) -> Live:
    return Live(f'IF({SIZING}="no",NA(),{call})')


class Workings:
    def __init__(self, sheets: Sheets) -> None:
        page = sheets.page("Workings", "Formulas only: there is nothing to type here", [16] * 12)
        page.note("Each check of each section stands here with its reason. The rest of this sheet is not printed.")
        page.sheet.print_area, page.sheet.sheet_properties.tabColor = "A1:L3", styles.RULE
        self.grid = Grid(page)
        self._sections()
        pressure = over(self.grid.block("The system test", ["Pressure (MPa)"], 1), _least_test_pressure())
        self.test_pressure = pressure
        of = faults.Stretches(self.typed_names, self.names, self.starts, self.ends, self.least, self.most)
        self.faults = faults.fault_text(self.grid, "Faults in the tables", faults.of_the_design(of, pressure))
        self.judged = {check: self._check(check) for check in CHECKS}
        self.spans = {phase: self._allowable(phase) for phase in PHASES}
        self.keys = self._keys()
        self.check_names = header(self.keys)
        self.phases = {phase: self._phase(phase) for phase in PHASES}

    def _sections(self) -> None:
        """One table serves several checks, each taking the columns that it needs from its middle outwards."""
        count = len(_PLAIN)
        deep = self.grid.block(
            "The sections at their deepest", ["water_depth (m)", *[""] * count, "safety_class"], len(ROWS)
        )
        titles = ["safety_class", "water_depth (m)", *[""] * count, *(title for title, _, _ in _CLIMATE)]
        shallow = self.grid.block("The sections at their shallowest, with their storms", titles, len(ROWS))
        plain = replace(shallow.column(2, count), top=shallow.top - 1, rows=shallow.rows + 1)
        for at, column in enumerate(_PLAIN):
            fill(plain.column(at), [_typed(row, column) for row in range(plain.rows)])
        over(replace(plain, top=deep.top - 1, left=deep.left + 1), plain.address)
        over(deep.column(count + 1), fill(shallow.column(0), [_typed(row + 1, _CLASS) for row in ROWS]).address)
        self.least = fill(shallow.column(1), [_typed(row + 1, 3) for row in ROWS])
        self.most = fill(
            deep.column(0), [f'IF({_typed(row + 1, 4)}="",{self.least.cell(row)},{_typed(row + 1, 4)})' for row in ROWS]
        )
        self.typed_names, self.starts, self.ends = (shallow.column(at) for at in (2, 3, 4))
        for name, body, first, columns in (
            ("DeepSections", deep, 0, count + 1),
            ("DeepInOperation", deep, 0, count + 2),
            ("ShallowSections", shallow, 1, count + 1),
            ("ShallowInOperation", shallow, 0, count + 2),
            ("SpanSections", shallow, 1, shallow.columns - 1),
            ("SpanInOperation", shallow, 0, shallow.columns),
        ):
            replace(body.column(first, columns), top=body.top - 1, rows=body.rows + 1).named(name)
        titles = ["Row", "Section", "Storms of", "1 year", "10 years", "100 years", "Wall (mm)", "Concrete (mm)"]
        own = self.grid.block("Each section's name, its rows of the storms, and its pipe", titles, len(ROWS))
        self.numbers = numbered(own.column(0))
        is_used = [f"IF(ROWS(Sections)<{row + 2},0,COUNTA(INDEX(Sections,{row + 2},0)))>0" for row in ROWS]
        names = [self.typed_names.cell(row).address for row in ROWS]
        self.names = fill(
            own.column(1),
            [
                f'IF({is_used[row]},IFERROR(IF({names[row]}="","Row {row + 1}",TRIM({names[row]}&"")),"?"),"")'
                for row in ROWS
            ],
        )
        self._storms(own, shallow.column(count + 2, len(_CLIMATE)))
        floating = CHECKS[-1].calls
        self.wall, self.concrete = own.column(6), own.column(7)
        for cells, name in ((self.wall, WALL), (self.concrete, CONCRETE)):
            sizes = (f'IFERROR(INDEX({floating.call("VALUE", name)},{row + 1},1),"")' for row in ROWS)
            fill(cells, [f'IF({self.names.cell(row).address}="","",{size})' for row, size in enumerate(sizes)])

    def _storms(self, own: Block, climate: Block) -> None:
        """Spans take their storms from the table that stability does. Where none or two would do, it is an error."""
        whose, periods = 'TRIM(INDEX(Conditions,0,1)&"")', "INDEX(Conditions,0,2)"
        for row in ROWS:
            name, of = self.names.cell(row).address, own.cell(row, 2).address
            own.cell(row, 2).put(Live(f'IF(SUMPRODUCT(--({whose}={name}))>0,{name},"")'))
            for at, years in enumerate((1, 10, 100), start=3):
                match = f"({whose}={of})*({periods}={years})"
                found = f"SUMPRODUCT({match}*(ROW(Conditions)-MIN(ROW(Conditions))+1))"
                own.cell(row, at).put(Live(f'IF({name}="","",IF(SUMPRODUCT({match})=1,{found},0))'))
            for column, (_, years, source) in enumerate(_CLIMATE):
                at_row = own.cell(row, 3 + (1, 10, 100).index(years)).address
                cell, lacking = f"INDEX(Conditions,{at_row},{source + 1})", f'"no single {years}-year storm"'
                formula = f'IF({name}="","",IF({at_row}=0,{lacking},IF(ISBLANK({cell}),{lacking},{cell})))'
                climate.cell(row, column).put(Live(formula))

    def _check(self, check: Check) -> Block:
        """The columns of JUDGED, then the size that the check needs, and the search for it."""
        body = self.grid.block(check.name, ["Section", *JUDGED, "Needed (mm)", *_SOLVED], len(ROWS))
        over(body.column(0), self.names.address)
        columns = constants(RANKING_COLUMNS.index(title) + 1 for title in JUDGED)
        ranking = check.calls.call("TABLE", "ranking", name=check.name)
        over(body.column(1, len(JUDGED)), f'IFERROR(VLOOKUP({self.numbers},{ranking},{columns},FALSE),"")')
        solved = body.column(len(JUDGED) + 2, len(_SOLVED))
        solution = check.calls.call("TABLE", "solution", solve=check.sized, goal="ur")
        over(solved, fetched(_if_sizing(solution), header(solved).address, self.numbers))
        value, unit, _, why = (solved.column(at).address for at in range(len(_SOLVED)))
        ur, still_open = (body.column(1 + JUDGED.index(title)).address for title in ("UR", "Not assessed"))
        # A search finds nothing where any size will do, as well as where none will.
        any_will_do = f'ISNUMBER(SEARCH("{_ALWAYS_MET}",{why}))*ISNUMBER({ur})*({number(ur)}<=1)*({still_open}="")'
        otherwise = f'IF({any_will_do},0,"")'
        needed = f'IF(ISNUMBER({value}),IFERROR({_in_millimetres(value, unit)},""),{otherwise})'
        over(body.column(len(JUDGED) + 1), needed)
        return body.column(1, len(JUDGED) + 1)

    def _allowable(self, phase: str) -> Block:
        name = f"Allowable span, {phase.lower()}"
        body = self.grid.block(name, ["Section", *_SOLVED, "Least"], len(ROWS))
        over(body.column(0), self.names.address)
        sections = "SpanInOperation" if phase == "Operation" else "SpanSections"
        tables = PHASES[phase], sections, "SeaStates"
        calls = Calls(
            "free_span, local_buckling", "Inputs", *tables, goal="pass", acceptance="code", solve="span_length"
        )
        solved = body.column(1, len(_SOLVED))
        over(
            solved,
            fetched(_if_sizing(calls.call("TABLE", "solution", name=name)), header(solved).address, self.numbers),
        )
        return solved

    def _keys(self) -> Block:
        body = self.grid.block("How pressing each check is", [check.name for check in CHECKS], len(ROWS))
        for at, judged in enumerate(self.judged.values()):
            over(body.column(at), key_of(judged.column(0).address, judged.column(1).address))
        return body

    def _phase(self, phase: str) -> Outcome:
        titles = [
            "Level",
            "Governing check",
            "UR",
            "Wall needed",
            "Concrete needed",
            "Allowable span",
            "Remark",
            "Which",
        ]
        body = self.grid.block(phase, titles, len(ROWS))
        own = [check for check in CHECKS if check.phase == phase]
        for row in ROWS:
            keys = self.keys.column(CHECKS.index(own[0]), len(own)).row(row).address
            span, which = body.cell(row, 5).address, body.cell(row, 7).address

            def governing(title: str, row: int = row, which: str = which) -> str:
                cells = (self.judged[each].cell(row, JUDGED.index(title)).address for each in own)
                return f"CHOOSE({which},{','.join(cells)})"

            def most(name: str, row: int = row) -> str:
                cells = [self.judged[each].cell(row, len(JUDGED)).address for each in own if each.sized == name]
                return f"IF(COUNT({','.join(cells)})={len(cells)},MAX({','.join(cells)}),{NO_SIZE})"

            length, unit, _, why = (self.spans[phase].cell(row, at).address for at in range(len(_SOLVED)))
            passing = f"MAX({keys})<{STEP * (level('pass') + 1)}"
            is_whole = f'AND({span}<>"{NOT_FOUND}",{self.faults.address}="")'
            cells = (
                f"MAX(INT(MAX({keys})/{STEP}),IF({is_whole},0,{level(NOT_ASSESSED)}))",
                f"INDEX({constants(check.title for check in own)},1,{which})",
                governing("UR"),
                most(WALL),
                most(CONCRETE),
                f'IF(ISNUMBER({length}),IFERROR({_in_millimetres(length, unit)}/1000,"{NOT_FOUND}"),{NO_SIZE})',
                f'IF({passing},IF({span}<>"{NOT_FOUND}","","No allowable span. "&{why}),{governing("Reason")}&"")',
                f"MATCH(MAX({keys}),{keys},0)",
            )
            for column, cell in enumerate(cells):
                body.cell(row, column).put(Live(f'IF({self.names.cell(row).address}="","",{cell})'))
        return Outcome(*(body.column(at) for at in range(len(Outcome._fields))))


def _least_test_pressure() -> Live:
    """In MPa. It is that of the sheet Basis if one is typed there. A section in error has no say in it."""
    burst = next(check for check in CHECKS if check.name == "Burst, operation").calls
    least, typed = (
        f"MAX(IFERROR({burst.call('VALUE', name)},0))" for name in ("required_test_pressure", "test_pressure")
    )
    return Live(f'IF({setting("Inputs", "test_pressure")}="",{least},{typed})')
