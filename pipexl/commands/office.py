import os
import sys
from pathlib import Path
from typing import Annotated

import typer

from pipexl.errors import InputError
from pipexl.files import write_whole

office = typer.Typer(help="The LibreOffice extension.", no_args_is_help=True, rich_markup_mode=None)
TimeLimit = Annotated[
    float | None,
    typer.Option("--time-limit", min=1, max=86_400, help="Seconds after which one answer is given up. By default 120."),
]


@office.command()
def install(time_limit: TimeLimit = None) -> None:
    """Give every workbook in LibreOffice Calc the PIPE_ functions. It is safe to repeat."""
    from pipexl.hosts.libreoffice import diagnosis
    from pipexl.hosts.libreoffice.build import TIME_LIMIT
    from pipexl.hosts.libreoffice.installation import Office, is_root

    found = Office.required()
    found.install(time_limit or TIME_LIMIT)
    print(f"Installed the extension for {'all users' if is_root() else 'this user'} of {found.folder}")
    if faults := [finding for finding in diagnosis.examine(found) if finding.cure]:
        print("\n".join(["It will not work until this is mended:", *map(str, faults)]))
        raise typer.Exit(1)
    print('Start LibreOffice anew, and look for the pipexl menu. "pipexl doctor --office" tries every function.')
    if sys.platform == "linux":
        print('From a terminal, use "pipexl office open BOOK.xlsx": soffice crashes in an active virtual environment.')


@office.command("open")
def open_book(book: Annotated[Path, typer.Argument(help="The workbook.", exists=True, dir_okay=False)]) -> None:
    """Open a workbook in LibreOffice, which cannot itself be started in an active virtual environment."""
    from pipexl.hosts.libreoffice.installation import Office

    found = Office.required()
    if sys.platform == "linux" and not (os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY")):
        raise InputError(f'This terminal has no screen for LibreOffice. Use "pipexl calc {book}" to see its results.')
    found.open(book)
    print(f"Opening {book} in LibreOffice.")


@office.command()
def remove() -> None:
    """Take the extension out of LibreOffice. No workbook is changed."""
    from pipexl.hosts.libreoffice.installation import Office

    print("Removed the extension." if Office.required().remove() else "The extension is not installed.")


@office.command()
def build(
    out: Annotated[Path | None, typer.Option("-o", "--out", help="By default pipexl.oxt, in this folder.")] = None,
    time_limit: TimeLimit = None,
) -> None:
    """Write the extension without installing it. It starts this Python, so it suits this computer only."""
    from pipexl.hosts.libreoffice.build import EXTENSION_NAME, TIME_LIMIT, extension_bytes

    path = out / EXTENSION_NAME if out and out.is_dir() else out or Path(EXTENSION_NAME)
    if path.suffix.lower() != ".oxt":
        raise typer.BadParameter("LibreOffice takes an extension only if it ends in .oxt.", param_hint="-o")
    write_whole(path, extension_bytes(time_limit or TIME_LIMIT))
    print(f"Wrote {path}")
