"""The pipe, its coatings and the sea round it."""

import numpy as np

from pipexl.arrays import Array
from pipexl.codes import line_pipe
from pipexl.graph import Values, derived, given, refuse_unless, remark_unless

_PIPE = "(pipe|pipeline|linepipe|steel|nominal|nom)*"

OUTER_DIAMETER = given(
    "outer_diameter",
    "mm",
    "Outer diameter of the steel",
    plausible=(10, 5000),
    aliases=("od", "outside_diameter"),
    wording=f"{_PIPE}(od|(outer|outside|external)dia(m|meter)?)",
    symbols=("d", "do"),
    doubtful_below=48.1,
)
WALL_THICKNESS = given(
    "wall_thickness",
    "mm",
    "Nominal wall thickness",
    plausible=(1, 200),
    aliases=("wt",),
    role="strength",
    checks=(
        refuse_unless(
            lambda q: 2 * q.wall_thickness < q.outer_diameter,
            "The wall leaves no bore. Check wall_thickness ({wall_thickness:g} mm) and outer_diameter "
            "({outer_diameter:g} mm).",
        ),
    ),
    wording=f"{_PIPE}(wt|wallth(k|ickness)|tnom)",
    symbols=("t",),
    doubtful_below=2.01,
)
SMYS = given(
    "smys",
    "MPa",
    "Specified minimum yield stress",
    plausible=(100, 2000),
    role="strength",
    by_grade=line_pipe.SMYS,
    wording="specifiedmin(imum)?yield(strength|stress)",
)
SMTS = given(
    "smts",
    "MPa",
    "Specified minimum tensile strength",
    plausible=(100, 2500),
    role="strength",
    by_grade=line_pipe.SMTS,
    wording="specifiedmin(imum)?tensile(strength|stress)",
)
YOUNGS_MODULUS = given(
    "youngs_modulus",
    "GPa",
    "Young's modulus of the steel",
    default=207,
    plausible=(50, 300),
    wording="(steel)?(youngs?modulus|modulusofelasticity|elasticmodulus|emodulus)",
)
POISSON_RATIO = given(
    "poisson_ratio", "", "Poisson's ratio of the steel", default=0.3, plausible=(0, 0.5), wording="poissons?ratio"
)
CORROSION_ALLOWANCE = given(
    "corrosion_allowance",
    "mm",
    "Wall set aside for corrosion",
    default=0,
    plausible=(0, 50),
    role="strength",
    share_of="wall_thickness",
    doubtful_below=0.3,
)

COATING_THICKNESS = given(
    "coating_thickness",
    "mm",
    "Polymer coating between steel and concrete",
    default=0,
    plausible=(0, 500),
    doubtful_below=0.2,
)
CONCRETE_THICKNESS = given(
    "concrete_thickness",
    "mm",
    "Concrete coating",
    default=0,
    plausible=(0, 500),
    role="strength",
    wording="(concrete(weight)?coating|cwc)th(k|ickness)",
    doubtful_below=6.01,
)
CONCRETE_STRENGTH = given(
    "concrete_strength", "MPa", "Cube strength of the concrete", default=35, plausible=(5, 200), role="strength"
)
GROWTH_THICKNESS = given("growth_thickness", "mm", "Marine growth", default=0, plausible=(0, 500), doubtful_below=0.5)
HYDRODYNAMIC_DIAMETER = derived(
    "hydrodynamic_diameter",
    "mm",
    "Diameter over all coatings",
    lambda q: q.outer_diameter + 2 * (q.coating_thickness + q.concrete_thickness + q.growth_thickness),
    "steel plus twice the coatings",
    plausible=(10, 6000),
)

GRAVITY = given("gravity", "m/s2", "Acceleration of gravity", default=9.81, plausible=(9.7, 10))
WATER_DENSITY = given(
    "water_density",
    "kg/m3",
    "Density of the sea",
    default=1025,
    plausible=(950, 1300),
    wording="seawaterdensity|densityof(sea)?water",
)
WATER_DEPTH = given(
    "water_depth", "m", "Depth of water at the pipe", plausible=(0, 11000), role="load", symbols=("d", "h")
)

OUTER_SIZE = (OUTER_DIAMETER, COATING_THICKNESS, CONCRETE_THICKNESS, GROWTH_THICKNESS, HYDRODYNAMIC_DIAMETER)

STEEL_DENSITY = given("steel_density", "kg/m3", "Density of the steel", default=7850, plausible=(2000, 10000))
COATING_DENSITY = given("coating_density", "kg/m3", "Density of the polymer coating", plausible=(30, 4000))
CONCRETE_DENSITY = given("concrete_density", "kg/m3", "Density of the concrete", plausible=(1000, 5000))
GROWTH_DENSITY = given("growth_density", "kg/m3", "Density of the marine growth", plausible=(900, 2500))
CONTENT_DENSITY = given(
    "content_density",
    "kg/m3",
    "Density of the contents; 0 when empty",
    plausible=(0, 3000),
    aliases=("contents_density",),
)


_LAYERS = ("coating", "concrete", "growth")
_HEAVIEST_AIR, _LIGHTEST_WATER = 5, 990


def _pipe_mass(q: Values) -> Array:
    filled = ("content", *(layer for layer in _LAYERS if q.is_given(f"{layer}_thickness")))
    if q.is_given("submerged_weight") and not all(q.is_given(f"{part}_density") for part in filled):
        q.cite("from submerged_weight, as not every density is given")
        return q.submerged_weight / q.gravity + q.displaced_mass
    bore = q.outer_diameter - 2 * q.wall_thickness
    mass = q.content_density * bore**2 + q.steel_density * (q.outer_diameter**2 - bore**2)
    inside = q.outer_diameter
    for layer in _LAYERS:
        # A layer that is not there needs no density.
        if q.is_given(f"{layer}_density") or np.any(q[f"{layer}_thickness"] != 0):
            outside = inside + 2 * q[f"{layer}_thickness"]
            mass, inside = mass + q[f"{layer}_density"] * (outside**2 - inside**2), outside
    return np.pi / 4 * mass


def _contents_suit_the_phase(q: Values) -> Array | bool:
    if not q.is_given("phase") or q.phase == "operation":
        return True
    is_flooded = q.content_density >= _LIGHTEST_WATER
    return is_flooded if q.phase == "system test" else is_flooded | (q.content_density <= _HEAVIEST_AIR)


_CONTENTS_OF_OPERATION = (
    "The contents look like those of operation, and are used as given. In the phase {phase}, content_density is "
    "{content_density:g} kg/m3: a pipe is laid empty (0) or flooded, and tested full of water."
)

WEIGHT = (
    *OUTER_SIZE,
    WALL_THICKNESS,
    STEEL_DENSITY,
    COATING_DENSITY,
    CONCRETE_DENSITY,
    GROWTH_DENSITY,
    CONTENT_DENSITY,
    WATER_DENSITY,
    GRAVITY,
    derived(
        "pipe_mass",
        "kg/m",
        "Mass of steel, coatings and contents",
        _pipe_mass,
        "sum of the layers",
        plausible=(0.01, 1e5),
        checks=(remark_unless("phase_contents", _contents_suit_the_phase, _CONTENTS_OF_OPERATION),),
    ),
    derived(
        "displaced_mass",
        "kg/m",
        "Mass of the water displaced",
        lambda q: q.water_density * np.pi / 4 * q.hydrodynamic_diameter**2,
    ),
    derived(
        "submerged_weight",
        "N/m",
        "Weight in water",
        lambda q: (q.pipe_mass - q.displaced_mass) * q.gravity,
        "weight less buoyancy",
        plausible=(-3e4, 1e5),
        role="strength",
    ),
)
