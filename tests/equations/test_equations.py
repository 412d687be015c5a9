"""Each step's With numbers, calculated by the workbook engine as a formula, gives its Value."""

import numpy as np
import pytest
from scipy import special

import pipexl
from pipexl.graph import Criterion, Model, TimeBasis, derived, given
from pipexl.models.catalogue import all_models
from pipexl.models.parts import limit_state
from pipexl.models.symbols import symbol_of
from pipexl.workbook.calculate import calculate_file
from tests.support.hosts import write_book
from tools.designs import design_of

VARIANTS = [
    *((name, name, {}) for name in all_models()),
    ("stability", "stability", {"criterion": "absolute", "soil": "soft clay", "shear_strength": 5}),
    ("stability", "stability", {"criterion": "absolute", "trench_depth": 0.3, "trench_angle": 20}),
    ("local_buckling", "free_span", {}),
    ("local_buckling", "local_buckling", {"buckling_condition": "displacement", "functional_strain": 0.002}),
    ("burst", "burst", {"phase": "system test", "test_pressure": 24}),
    ("corrosion", "corrosion", {"axial_stress": -200, "defect_width": 100}),
    ("impact", "impact", {"gravel_cover": 0.5, "air_drop_height": 20}),
    ("free_span", "free_span", {"gap": 0.1, "outer_diameter": 628.8349, "concrete_thickness": 51.10651}),
    ("burst, collapse, propagation", "burst", {"arrestor_thickness": 30, "arrestor_length": 4}),
]


@pytest.mark.parametrize(("model", "design", "changes"), VARIANTS)
def test_with_numbers_gives_the_value(model, design, changes, tmp_path):
    inputs, *tables = design_of(design)
    table = pipexl.table(model, inputs, "equations", *tables, **changes)
    assert list(table) == ["Name", "Equation", "With numbers", "Value", "Unit", "Reference"]
    closed = table.dropna(subset="With numbers")
    formulas = {f"A{row}": f"={text}" for row, text in enumerate(closed["With numbers"], start=1)}
    cells = calculate_file(write_book(tmp_path / "check.xlsx", {}, formulas)).cells
    assert [cell.grid[0][0] for cell in cells] == pytest.approx(closed["Value"].tolist(), rel=1.01e-6, abs=1e-12)
    assert "ur" in closed["Name"].tolist()


def test_an_equation_around_a_table_is_worked_too():
    said = {}
    for model, changes in (("stability", {"criterion": "absolute"}), ("free_span", {})):
        inputs, *tables = design_of(model)
        said |= dict(pipexl.table(model, inputs, "equations", *tables, **changes).set_index("Name")["Equation"])
    assert said["inline_frequency_2"] == "f_IL,2 = f_IL·k_table, with k_table interpolated in a table"
    assert ["k_table" in said["design_period"], "Γ(1 + 1 / β_c)" in said["everyday_current"]] == [True, True]


def test_burst_reads_as_the_standard_writes_it():
    rows = pipexl.table("burst", *design_of("burst"), "equations").set_index("Name")
    assert rows["Equation"]["burst_pressure"] == "p_b = 2·t_1 / (D − t_1)·min(f_y, f_u / 1.15)·2/√3"
    assert rows["With numbers"]["yield_strength"] == "(450-6)*0.96"
    assert rows.isna()["With numbers"]["derating"]


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        (lambda q: -(q.a**2) + q.b, "-(3^2)+(-2)"),
        (lambda q: q.a - (q.a - q.b), "3-(3-(-2))"),
        (lambda q: q.a / (q.a * q.b), "3/(3*(-2))"),
        (lambda q: q.a ** (q.b / 2) * np.pi / 4, "3^((-2)/2)*PI()/4"),
        (lambda q: q.a * q.a * q.a / (2 / 3), "3^3/(2/3)"),
        (lambda q: np.where(q.b > 0, q.a, 2 * q.a), "2*3"),
        (lambda q: q.b * np.interp(q.a, [0, 10], [0, 1]), "(-2)*0.3"),
        (lambda q: q.b + np.interp(q.a, [5, 10], [0, 1]), "-2+0"),
        (lambda q: np.interp(q.a, [0, 10], [0, 1]), None),
        (lambda q: q.b * special.gamma(q.a), "(-2)*GAMMA(3)"),
        (lambda q: q.b * float(q.a.item()), None),
    ],
)
def test_a_formula_is_written_as_it_is_calculated_or_not_at_all(formula, expected):
    quantities = (given("a", "", "a"), given("b", "", "b"), derived("ur", "", "ur", formula), limit_state.target())
    model = Model("trial", "", "", quantities, Criterion(TimeBasis.UNSTATED, ""))
    assert pipexl.table(model, {"a": 3, "b": -2}, "equations")["With numbers"][0] == expected


def test_a_part_that_a_long_equation_repeats_gets_a_letter():
    def formula(q):
        x = np.sqrt(q.a * q.a + q.b * q.b + 1)
        return np.sin(x) + np.cos(x) + np.tan(x) + np.exp(x)

    quantities = (given("a", "", "a"), given("b", "", "b"), derived("ur", "", "ur", formula), limit_state.target())
    model = Model("trial", "", "", quantities, Criterion(TimeBasis.UNSTATED, ""))
    (equation,) = pipexl.table(model, {"a": 3, "b": -2}, "equations")["Equation"]
    assert equation == "UR = sin(x_1) + cos(x_1) + tan(x_1) + exp(x_1), where x_1 = √(a^2 + b^2 + 1)"


@pytest.mark.parametrize("model", all_models().values(), ids=all_models())
def test_no_two_quantities_of_a_model_share_a_symbol(model):
    symbols = [symbol_of(name) for name in model.by_name]
    assert [symbol for symbol in set(symbols) if symbols.count(symbol) > 1] == []
