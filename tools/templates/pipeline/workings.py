"""The sheet Workings: the sections as each check takes them, every check of every section, and what governs.

Each call gives a block of fixed size, so that a new section needs no result to grow: LibreOffice cannot spill.
"""

from dataclasses import dataclass, replace
from enum import Enum
from typing import NamedTuple

from pipexl.analysis.ranking import RANKING_COLUMNS
from pipexl.analysis.solving.search import ALWAYS_MET
from pipexl.prose import NOT_ASSESSED
from tools.kit import Block, Calls, Live, styles
from tools.templates.pipeline import faults
from tools.templates.pipeline.forms import MOST_SECTIONS, SECTION_TITLES, SPARE_COLUMNS
from tools.templates.pipeline.sheets import (
    NOT_FOUND,
    OFF,
    SIZING,
    STEP,
    Grid,
    Sheets,
    column_keys,
    constants,
    fetched,
    fill,
    header,
    key_of,
    level,
    name_key,
    number,
    numbered,
    over,
    setting,
)

PHASES = {"Installation": "Installation", "System test": "SystemTest", "Operation": "Operation"}
WALL, CONCRETE = "wall_thickness", "concrete_thickness"
ROWS = range(MOST_SECTIONS)
NO_SIZE = f'IF({SIZING}="no","{OFF}","{NOT_FOUND}")'


class Depth(Enum):
    """Where in each section a check is made."""

    SHALLOWEST = "Shallow"
    DEEPEST = "Deep"
    OF_BURST = "Burst"
    """Where the net pressure is highest: the shallowest, unless the contents are as heavy as the sea."""

    def table(self, phase: str, *, with_storms: bool = False) -> str:
        """The name of the sections at that depth, as that phase has them."""
        return f"{self.value}{'Spans' * with_storms}In{PHASES[phase]}"


ENDS = {Depth.SHALLOWEST: "", Depth.DEEPEST: ", deep"}
"""A span has the most waves at the one, and the most compression at the other. Each has its analyses' suffix."""


@dataclass(frozen=True)
class Check:
    title: str
    phase: str
    model: str
    sized: str
    depth: Depth = Depth.SHALLOWEST
    tables: tuple[str, ...] = ()
    criterion: str = ""

    @property
    def name(self) -> str:
        return f"{self.title}, {self.phase.lower()}"

    @property
    def calls(self) -> Calls:
        options = {"criterion": self.criterion} if self.criterion else {}
        return Calls(self.model, "Inputs", PHASES[self.phase], self.depth.table(self.phase), *self.tables, **options)


def _on_the_seabed(phase: str) -> tuple[Check, Check]:
    return (
        Check("Stability", phase, "stability", CONCRETE, tables=("Conditions",)),
        Check("Floating", phase, "stability", CONCRETE, tables=("Conditions",), criterion="vertical"),
    )


CHECKS = (
    Check("Collapse", "Installation", "collapse", WALL, Depth.DEEPEST),
    Check("Propagation", "Installation", "propagation", WALL, Depth.DEEPEST),
    Check("Local buckling", "Installation", "local_buckling", WALL, Depth.DEEPEST, ("LayLoads",)),
    *_on_the_seabed("Installation"),
    Check("Burst", "System test", "burst", WALL, Depth.OF_BURST),
    _on_the_seabed("System test")[0],
    Check("Burst", "Operation", "burst", WALL, Depth.OF_BURST),
    # With its factor, the test must prove most at the deepest even for contents a little lighter than its water.
    Check("Burst, deep", "Operation", "burst", WALL, Depth.DEEPEST),
    Check("Collapse", "Operation", "collapse", WALL, Depth.DEEPEST),
    Check("Propagation", "Operation", "propagation", WALL, Depth.DEEPEST),
    Check("Local buckling, shallow", "Operation", "local_buckling", WALL, Depth.SHALLOWEST, ("OperatingLoads",)),
    Check("Local buckling, deep", "Operation", "local_buckling", WALL, Depth.DEEPEST, ("OperatingLoads",)),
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
_MILLIMETRES = {"mm": 1, "cm": 10, "m": 1000, "in": 25.4, "ft": 304.8}
_CLASS = SECTION_TITLES.index("Class in operation")
_PLAIN = (0, 1, 2, *(at for at in range(5, len(SECTION_TITLES) + SPARE_COLUMNS) if at != _CLASS))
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


def _with_header(body: Block) -> Block:
    return replace(body, top=body.top - 1, rows=body.rows + 1)


def _if_sizing(call: Live) -> Live:
    return Live(f'IF({SIZING}="no",NA(),{call})')


class Workings:
    def __init__(self, sheets: Sheets) -> None:
        page = sheets.page("Workings", "Formulas only: there is nothing to type here", [16] * 12)
        page.note("Each check of each section stands here with its reason. The rest of this sheet is not printed.")
        page.sheet.print_area, page.sheet.sheet_properties.tabColor = "A1:L3", styles.RULE
        self.grid = Grid(page)
        self._sections()
        self.judged = {check: self._check(check) for check in CHECKS}
        # What else asks of a check comes after them all, since a report numbers them as they first stand.
        self._as_understood()
        pressure = over(self.grid.block("The system test", ["Pressure (MPa)"], 1), _least_test_pressure())
        self.test_pressure = pressure
        of = faults.Stretches(self.typed_names, self.names, self.starts, self.ends, self.least, self.most)
        self.faults = faults.fault_text(self.grid, "Faults in the tables", faults.of_the_design(of, pressure))
        self.spans = {phase: [self._allowable(phase, depth) for depth in ENDS] for phase in PHASES}
        self.keys = self._keys()
        self.check_names = header(self.keys)
        self.phases = {phase: self._phase(phase) for phase in PHASES}

    def _sections(self) -> None:
        count = len(_PLAIN)
        titles = ["Class", "Shallowest", "Deepest", *[""] * count, *(title for title, _, _ in _CLIMATE)]
        typed = self.grid.block("The sections as typed, with their storms", titles, len(ROWS))
        plain, climate = typed.column(3, count), typed.column(3 + count, len(_CLIMATE))
        for at, column in enumerate(_PLAIN):
            fill(_with_header(plain).column(at), [_typed(row, column) for row in range(plain.rows + 1)])
        classes = fill(typed.column(0), [_typed(row + 1, _CLASS) for row in ROWS])
        self.least = fill(typed.column(1), [_typed(row + 1, 3) for row in ROWS])
        self.most = fill(
            typed.column(2),
            [f'IF({_typed(row + 1, 4)}="",{self.least.cell(row)},{_typed(row + 1, 4)})' for row in ROWS],
        )
        self.typed_names, self.starts, self.ends = (plain.column(at) for at in range(3))
        for phase in PHASES:
            self._sections_in(phase, classes, plain, climate)
        titles = ["Row", "Section", "Storms of", "1 year", "10 years", "100 years"]
        own = self.grid.block("Each section's name, and its rows of the storms", titles, len(ROWS))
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
        self._storms(own, climate)

    def _as_understood(self) -> None:
        for phase in (check.phase for check in CHECKS if check.depth is Depth.OF_BURST):
            weighed = _on_the_seabed(phase)[0].calls
            contents, sea = (weighed.call("VALUE", name) for name in ("content_density", "water_density"))
            is_heavy = self.grid.block(f"Are the contents as heavy as the sea in {phase.lower()}?", ["Heavy"], 1)
            over(is_heavy, f"MAX(IFERROR(--({contents}>={sea}),0))").named(f"HeavyIn{PHASES[phase]}")
        own = self.grid.block("Each section's pipe", ["Wall (mm)", "Concrete (mm)"], len(ROWS))
        floating, self.wall, self.concrete = CHECKS[-1].calls, own.column(0), own.column(1)
        for cells, name in ((self.wall, WALL), (self.concrete, CONCRETE)):
            sizes = (f'IFERROR(INDEX({floating.call("VALUE", name)},{row + 1},1),"")' for row in ROWS)
            fill(cells, [f'IF({self.names.cell(row).address}="","",{size})' for row, size in enumerate(sizes)])

    def _sections_in(self, phase: str, classes: Block, plain: Block, climate: Block) -> None:
        """A table for each depth. Before operation, a row of the phase replaces the column of that name."""
        table, is_operation, values = PHASES[phase], phase == "Operation", plain.address
        if not is_operation:
            replaced = self.grid.block(f"The columns that {phase.lower()} replaces", ["Replaced"], 1)
            every = replace(replaced, columns=len(SECTION_TITLES) + SPARE_COLUMNS)
            given = f'IF(INDEX({table},0,2)="","-",{name_key(f"INDEX({table},0,1)")})'
            over(every, f'ISNUMBER(MATCH({column_keys()},{given},0))*({column_keys()}<>"testpressure")')
            own = self.grid.block("Of those that every check takes", ["Replaced"], 1)
            for at, column in enumerate(_PLAIN):
                replace(own, left=own.left + at).put(Live(every.cell(0, column).address))
            values = f'IF({replace(own, columns=plain.columns).address}=1,"",{values})'
        depths = {Depth.SHALLOWEST: self.least.address, Depth.DEEPEST: self.most.address}
        if any(check.phase == phase and check.depth is Depth.OF_BURST for check in CHECKS):
            depths[Depth.OF_BURST] = f"IF(HeavyIn{table}=1,{self.most.address},{self.least.address})"
        for depth, formula in depths.items():
            storms = [title for title, _, _ in _CLIMATE] * (depth in ENDS)
            titles = [*["safety_class"] * is_operation, "water_depth (m)", *[""] * plain.columns, *storms]
            body = self.grid.block(f"The sections: {depth.table(phase)}", titles, len(ROWS))
            if is_operation:
                over(body.column(0), classes.address)
            over(body.column(is_operation), formula)
            over(header(over(body.column(is_operation + 1, plain.columns), values)), header(plain).address)
            _with_header(body.column(0, body.columns - len(storms))).named(depth.table(phase))
            if storms:
                over(body.column(body.columns - len(storms), len(storms)), climate.address)
                _with_header(body).named(depth.table(phase, with_storms=True))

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
        any_will_do = f'ISNUMBER(SEARCH("{ALWAYS_MET}",{why}))*ISNUMBER({ur})*({number(ur)}<=1)*({still_open}="")'
        otherwise = f'IF({any_will_do},0,"")'
        needed = f'IF(ISNUMBER({value}),IFERROR({_in_millimetres(value, unit)},""),{otherwise})'
        over(body.column(len(JUDGED) + 1), needed)
        return body.column(1, len(JUDGED) + 1)

    def _allowable(self, phase: str, depth: Depth) -> Block:
        name = f"Allowable span, {phase.lower()}{ENDS[depth]}"
        body = self.grid.block(name, ["Section", *_SOLVED], len(ROWS))
        over(body.column(0), self.names.address)
        tables = PHASES[phase], depth.table(phase, with_storms=True), "SeaStates"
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

            ends = [[each.cell(row, at).address for at in range(len(_SOLVED))] for each in self.spans[phase]]
            (first, _, _, why_not), (second, _, _, why_not_deep) = ends
            why = f"IF(ISNUMBER({first}),{why_not_deep},{why_not})"
            shortest = f"MIN({','.join(_in_millimetres(length, unit) for length, unit, _, _ in ends)})/1000"
            passing = f"MAX({keys})<{STEP * (level('pass') + 1)}"
            is_whole = f'AND({span}<>"{NOT_FOUND}",{self.faults.address}="")'
            of_check = f'LOWER({body.cell(row, 1).address})&": "&{governing("Reason")}'
            cells = (
                f"MAX(INT(MAX({keys})/{STEP}),IF({is_whole},0,{level(NOT_ASSESSED)}))",
                f"INDEX({constants(check.title for check in own)},1,{which})",
                governing("UR"),
                most(WALL),
                most(CONCRETE),
                f'IF(COUNT({first},{second})=2,IFERROR({shortest},"{NOT_FOUND}"),{NO_SIZE})',
                f'IF({passing},IF({span}<>"{NOT_FOUND}","","allowable span: "&{why}),{of_check})',
                f"MATCH(MAX({keys}),{keys},0)",
            )
            for column, cell in enumerate(cells):
                body.cell(row, column).put(Live(f'IF({self.names.cell(row).address}="","",{cell})'))
        return Outcome(*(body.column(at) for at in range(len(Outcome._fields))))


def _least_test_pressure() -> Live:
    """In MPa. It is that of the sheet Basis if one is typed there. A section in error has no say in it."""
    bursts = [check.calls for check in CHECKS if (check.model, check.phase) == ("burst", "Operation")]
    required = (f"IFERROR({each.call('VALUE', 'required_test_pressure')},0)" for each in bursts)
    least, typed = f"MAX({','.join(required)})", f"MAX(IFERROR({bursts[0].call('VALUE', 'test_pressure')},0))"
    return Live(f'IF({setting("Inputs", "test_pressure")}="",{least},{typed})')
