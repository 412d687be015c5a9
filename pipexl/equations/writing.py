"""A term in writing: in symbols, as an Excel formula with the numbers put in, and in LaTeX."""

import math
import re
from collections.abc import Callable, Mapping
from fractions import Fraction

import numpy as np

from pipexl.equations.terms import Term, abbreviated
from pipexl.units import Unit

_RANKS = {"<": 0, "<=": 0, ">": 0, ">=": 0, "+": 1, "-": 1, "negate": 1, "*": 2, "/": 2, "^": 3}
_ATOM = 4
_SIGNS = {"+": " + ", "-": " − ", "*": "·", "/": " / ", "^": "^", "negate": "−"}
_FUNCTIONS = {"SQRT": "√", "GAMMA": "Γ"}
_LATEX_SIGNS = {"*": r"\,", "<=": r" \le ", ">=": r" \ge "}
_LATEX_FUNCTIONS = {"ASIN": "arcsin", "ACOS": "arccos", "ATAN": "arctan", "LOG10": "log_{10}", "GAMMA": "Gamma"}
_TOLERANCE = 1e-6

Leaf = Callable[[Term], str]


def _constant(value: float, digits: int, pi: str, root: str) -> str:
    """As an author would have written it: 0.31, 2/3, a share of pi or a square root."""
    if is_round(value) or not math.isfinite(value):
        return figure(value, 7)
    if math.isclose(value, 2 / math.sqrt(3), rel_tol=1e-14):
        return f"2/{root.format(3)}"
    for scale, name in (
        (1.0, ""),
        (math.pi, pi),
        (math.pi**2, f"{pi}^2"),
        (math.sqrt(2), root.format(2)),
        (math.sqrt(3), root.format(3)),
    ):
        ratio = Fraction(value / scale).limit_denominator(64)
        if 0 < abs(ratio) < 100 and math.isclose(ratio * scale, value, rel_tol=1e-14):
            top = f"{ratio.numerator}*{name}".removeprefix("1*").removesuffix("*") or "1"
            return top if ratio.denominator == 1 else f"{top}/{ratio.denominator}"
    return figure(value, digits)


def is_round(value: float) -> bool:
    return float(f"{value:.7g}") == value


def figure(value: float, digits: int) -> str:
    return re.sub(r"e\+?(-?)0*", r"E\1", f"{value:.{digits}g}")


def _rank(term: Term, text: str) -> int:
    if term.parts:
        return _RANKS.get(term.operation, _ATOM)
    return 1 if text[0] in "-−" else 2 if re.search(r"[*/·^]", text) and not term.name else _ATOM


def _written(term: Term, leaf: Leaf, signs: Mapping[str, str], call: Callable[[str, list[str]], str]) -> str:
    def part(index: int, least: int) -> str:
        text = _written(term.parts[index], leaf, signs, call)
        return text if _rank(term.parts[index], text) >= least else f"({text})"

    if not term.parts:
        return leaf(term)
    if (rank := _RANKS.get(term.operation)) is None:
        return call(term.operation, [part(index, 0) for index in range(len(term.parts))])
    sign = signs.get(term.operation, term.operation)
    if term.operation == "negate":  # Excel takes -x^2 for (-x)^2
        return sign + part(0, _ATOM)
    is_plain_product = term.operation == "*" and term.parts[1].operation in ("*", "number")
    return part(0, _ATOM if term.operation == "^" else rank) + sign + part(1, rank if is_plain_product else rank + 1)


def in_symbols(term: Term, symbol: Callable[[str], str]) -> str:
    def leaf(term: Term) -> str:
        return (
            symbol(term.name) if term.name else _constant(term.value, 5, "π", "√{}").replace("*", "·").replace("-", "−")
        )

    def call(function: str, parts: list[str]) -> str:
        return (
            f"|{parts[0]}|"
            if function == "ABS"
            else f"{_FUNCTIONS.get(function, function.lower())}({', '.join(parts)})"
        )

    short, meanings = abbreviated(term.taken())
    where = " and ".join(f"{letter} = {_written(part, leaf, _SIGNS, call)}" for letter, part in meanings.items())
    return _written(short, leaf, _SIGNS, call) + f", where {where}" * bool(where)


def with_numbers(term: Term, unit_of: Callable[[str], Unit], unit: Unit) -> str:
    """It gives the step's value in `unit`. The numbers keep their own units where the equation allows."""
    term = term.taken()
    si = {each.name: each.value for each in term.walk() if each.name}
    own = {name: float(unit_of(name).from_si(value)) for name, value in si.items()}
    wanted = float(unit.from_si(term.value))
    nudges = {name: 1 + 0.003 * (at + 1) for at, name in enumerate(si)}
    with np.errstate(all="ignore"):
        nudged = {name: value * nudges[name] + (value == 0) * 1e-3 for name, value in own.items()}
        in_si = term.at({name: float(unit_of(name).to_si(value)) for name, value in nudged.items()})
        keeps_units = math.isclose(term.at(own), wanted, rel_tol=1e-9) and math.isclose(
            term.at(nudged), unit.from_si(in_si), rel_tol=1e-9
        )
        numbers, result = (own, wanted) if keeps_units else (si, term.value)
        digits = next((each for each in range(5, 15) if _is_enough(term, numbers, each, result)), 15)

    def leaf(term: Term) -> str:
        return figure(numbers[term.name], digits) if term.name else _constant(term.value, digits, "PI()", "SQRT({})")

    text = _written(term, leaf, {"negate": "-"}, lambda function, parts: f"{function}({','.join(parts)})")
    if keeps_units or (unit.scale == 1 and not unit.offset):
        return text
    if math.isclose(unit.scale, math.pi / 180):
        return f"DEGREES({text})"
    sign, factor = ("/", unit.scale) if unit.scale > 1 else ("*", 1 / unit.scale)
    scaled = sign + figure(factor, 6 if float(f"{factor:.6g}") == round(factor, 6) else 12)
    return f"({text}){scaled}" if _rank(term, text) < 2 else text + scaled


def _is_enough(term: Term, numbers: Mapping[str, float], digits: int, result: float) -> bool:
    def rounded(value: float) -> float:
        return float(f"{value:.{digits}g}")

    def as_written(constant: float) -> float:
        is_cut = not is_round(constant) and _constant(constant, digits, "pi", "root") == figure(constant, digits)
        return rounded(constant) if is_cut else constant

    written = {name: rounded(value) for name, value in numbers.items()}
    return math.isclose(term.at(written, as_written), result, rel_tol=_TOLERANCE)


def latex_symbol(symbol: str) -> str:
    """A symbol is a letter with a subscript after its first underscore, or else a name in words."""
    letter, _, below = symbol.partition("_")
    if len(letter.rstrip("*'′")) > 2 and not letter.isupper():
        return r"\text{" + symbol.replace("_", " ") + "}"
    letter = (
        r"\mathrm{" + letter + "}"
        if len(letter.rstrip("*'′")) > 1 and letter.isascii()
        else letter.replace("*", r"^\ast").replace("′", "'")
    )
    return letter + (r"_\mathrm{" + below.replace("_", ",").replace("*", r"\ast") + "}" if below else "")


def in_latex(term: Term, symbol: Callable[[str], str]) -> str:
    """With both branches of each condition."""

    def part(index: int, least: int = 0) -> str:
        text, inner = in_latex(term.parts[index], symbol), term.parts[index]
        rank = 3 if inner.operation == "/" else _rank(inner, text)
        return text if rank >= least else rf"\left({text}\right)"

    match term.operation:
        case "name":
            return latex_symbol(symbol(term.name))
        case "number":
            text = _constant(term.value, 5, r"\pi", r"\sqrt{{{}}}").replace("*", "")
            text = re.sub(r"(.+)/(.+)", r"\\frac{\1}{\2}", text)
            return re.sub(r"E(-?\d+)", r"\\cdot 10^{\1}", text)
        case "if":
            return (
                rf"\begin{{cases}} {part(1)} & \text{{if }} {part(0)} \\ {part(2)} & \text{{otherwise}} \end{{cases}}"
            )
        case "/":
            return rf"\frac{{{part(0)}}}{{{part(1)}}}"
        case "^":
            return f"{{{part(0, _ATOM)}}}^{{{part(1)}}}"
        case "negate":
            return f"-{part(0, 2)}"
        case "SQRT":
            return rf"\sqrt{{{part(0)}}}"
        case "ABS":
            return rf"\left\lvert {part(0)} \right\rvert"
        case sign if sign in _RANKS:
            right = part(1, _RANKS[sign] + (sign == "-"))
            between = r" \cdot " if sign == "*" and right[0].isdigit() else _LATEX_SIGNS.get(sign, f" {sign} ")
            return part(0, _RANKS[sign]) + between + right
    name = _LATEX_FUNCTIONS.get(term.operation, term.operation.lower())
    function = rf"\mathrm{{{name}}}" if term.operation in ("DEGREES", "RADIANS") else f"\\{name}"
    return rf"{function}\left({', '.join(map(part, range(len(term.parts))))}\right)"
