"""Formulas as LibreOffice's API writes them, whatever the user's language, into Excel's syntax."""

import re
from functools import lru_cache

from pipexl.formulas.addresses import address_of
from pipexl.formulas.references import Reference, on_sheet

_SHEET = r"\$?(?:'(?:[^']|'')*'|\w+)"
_END = r"(?:\$?[A-Z]{1,3}\$?\d+|\$?[A-Z]{1,3}(?=:)|\$?\d+(?=:))"
_TOKEN = re.compile(
    rf"""
      "(?:[^"]|"")*" | \[ (?: [^\[\]] | \[ [^\]]* \] )* \]
    | (?P<array> \{{ (?: "[^"]*" | [^"{{}}] )* \}} )
    | (?P<file> '(?:[^']|'')*'\# )? (?<![\w.]) (?! \d+\.\d*(?:E[-+]?\d+)?(?![\w:$]) ) (?P<first> {_SHEET} ) \.
      (?P<start> {_END} | \#REF! ) (?! [\w.(] )
      (?: : (?: (?P<last> {_SHEET} ) \. )? (?P<end> \$?[A-Z]{{1,3}}\$?\d* | \$?\d+ ) (?! [\w.(] ) )?
    | (?P<quoted> \$?'(?:[^']|'')*' ) \.
    | (?P<vendor> (?i: COM\.MICROSOFT\. | com\.sun\.star\.sheet\.addin\.Analysis\.get ) | \.XCL(?=\() )
    | (?P<mark> [;~] | (?<![A-Z0]) ! | (?<=\d0) ! )
    """,
    re.VERBOSE,
)


@lru_cache(maxsize=4096)
def in_excel_syntax(formula: str) -> str:
    return _TOKEN.sub(_translated, formula)


def _translated(token: re.Match[str]) -> str:
    if token["array"]:
        return re.sub(r'"[^"]*"|[;|]', lambda part: {";": ",", "|": ";"}.get(part[0], part[0]), token[0])
    if token["first"]:
        sheets = ":".join(dict.fromkeys(_unquoted(each) for each in (token["first"], token["last"]) if each))
        address = ":".join(filter(None, (token["start"], token["end"])))
        if not token["file"] and re.fullmatch(r"[A-Za-z]{4}\w*", sheets):  # a trace then reads as it does from Excel
            return f"{sheets}!{address}"
        return on_sheet("[1]" * bool(token["file"]) + sheets, address)
    if token["quoted"]:
        return on_sheet(_unquoted(token["quoted"]), "")
    return "" if token["vendor"] else {";": ",", "~": ",", "!": " "}.get(token["mark"], token[0])


def _unquoted(sheet: str) -> str:
    sheet = sheet.removeprefix("$")
    return sheet[1:-1].replace("''", "'") if sheet.startswith("'") else sheet


def reference_formula(cell: Reference, *, for_libreoffice: bool) -> str:
    """A plain reference to the cell, with dollar signs."""
    sheet, address = str(cell).rpartition("!")[0], re.sub(r"(\D+)", r"$\1$", address_of(cell.position))
    return f"=${sheet}.{address}" if for_libreoffice else f"={sheet}!{address}"
