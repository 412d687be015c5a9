"""Finding LibreOffice, and adding and removing the extension with its own unopkg."""

import os
import re
import shutil
import subprocess
import sys
import tempfile
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import urlparse
from urllib.request import url2pathname

from pipexl.errors import InputError
from pipexl.files import write_whole
from pipexl.hosts.libreoffice.build import EXTENSION_NAME, IDENTIFIER, extension_bytes
from pipexl.hosts.libreoffice.wrappers import MODULE

NOT_FOUND = (
    "LibreOffice was not found. Install it, or put the folder that holds its soffice on the PATH. "
    "On Debian and Ubuntu: apt install libreoffice-calc python3-uno"
)
NEEDS_PYTHON = "On Debian and Ubuntu, LibreOffice needs the package python3-uno; on Fedora, libreoffice-pyuno."
_SECONDS = 180


def is_root() -> bool:
    return sys.platform != "win32" and os.geteuid() == 0


@dataclass(frozen=True)
class Office:
    folder: Path
    """The one that holds its programs."""

    @classmethod
    def found(cls) -> "Office | None":
        on_path = (Path(each).resolve().parent for each in map(shutil.which, ("soffice", "libreoffice")) if each)
        usual = [
            *(Path(os.environ[each], "LibreOffice", "program") for each in ("PROGRAMFILES",) if each in os.environ),
            *(each / "Applications/LibreOffice.app/Contents/MacOS" for each in (Path("/"), Path.home())),
            *sorted(Path("/opt").glob("libreoffice*/program"), reverse=True),
        ]
        return next((cls(each) for each in (*on_path, *usual) if cls(each).program("unopkg").exists()), None)

    @classmethod
    def required(cls) -> "Office":
        if office := cls.found():
            return office
        raise InputError(NOT_FOUND)

    def program(self, name: str) -> Path:
        return self.folder / (f"{name}.com" if sys.platform == "win32" else name)

    def run(self, name: str, *words: str | Path) -> subprocess.CompletedProcess[str]:
        try:
            return subprocess.run(
                [self.program(name), *words],
                stdin=subprocess.DEVNULL,
                capture_output=True,
                text=True,
                errors="replace",
                env=_environment(),
                timeout=_SECONDS,
                check=False,
            )
        except (OSError, subprocess.TimeoutExpired) as error:
            raise InputError(f"LibreOffice's {name} did not run ({error}). Close LibreOffice, and try again.") from None

    def open(self, book: Path) -> None:
        """It outlives the command and its terminal."""
        try:
            subprocess.Popen(
                [self.program("soffice"), book.resolve()],
                stdin=subprocess.DEVNULL,
                stdout=subprocess.DEVNULL,
                stderr=subprocess.DEVNULL,
                env=_environment(),
                start_new_session=True,
            )
        except OSError as error:
            raise InputError(f"LibreOffice did not start ({error}). Open {book} from the desktop.") from None

    def install(self, time_limit: float) -> None:
        with tempfile.TemporaryDirectory() as folder:
            write_whole(Path(folder, EXTENSION_NAME), extension_bytes(time_limit))
            self._change("add", "--force", Path(folder, EXTENSION_NAME))

    def remove(self) -> bool:
        """Whether there was an extension to remove."""
        if installed := self.installed():
            if installed.is_shared and not is_root():
                raise InputError('The extension is installed for all users. Run "pipexl office remove" as root.')
            self._change("remove", IDENTIFIER)
        _remove_module(_profile() / "user" / "basic" / "Standard")
        return installed is not None

    def installed(self) -> "Installed | None":
        """The user's own copy, or else the one that root installed for all."""
        for is_shared in (True,) if is_root() else (False, True):
            listing = self.run("unopkg", "list", *["--shared"] * is_shared, IDENTIFIER).stdout
            if f"Identifier: {IDENTIFIER}" in listing:
                # Each user's LibreOffice registers a shared extension for itself, as it starts.
                return Installed(listing, is_shared, is_enabled=is_shared or "is registered: no" not in listing)
        return None

    def _change(self, verb: str, *words: str | Path) -> None:
        # For root, unopkg installs for all users or not at all.
        done = self.run("unopkg", verb, *["--shared"] * is_root(), *words)
        if done.returncode:
            said = " ".join((done.stderr + done.stdout).split())
            raise InputError(
                f"LibreOffice could not {verb} the extension. Close LibreOffice, and try again. {NEEDS_PYTHON} "
                f"It says: {said}"
            )


@dataclass(frozen=True)
class Installed:
    listing: str
    is_shared: bool
    is_enabled: bool


def _environment() -> dict[str, str]:
    """LibreOffice's Python takes the first python3 on the PATH for itself, and crashes if that is a virtual one."""
    environment = {key: value for key, value in os.environ.items() if not key.startswith("PYTHON")}
    return environment | {"PATH": os.pathsep.join([os.defpath, environment.get("PATH", "")])}


def _profile() -> Path:
    if moved := os.environ.get("UserInstallation"):  # noqa: SIM112  LibreOffice's own spelling
        return Path(url2pathname(urlparse(moved).path))
    if sys.platform == "win32":
        return Path(os.environ.get("APPDATA", ""), "LibreOffice", "4")
    if sys.platform == "darwin":
        return Path.home() / "Library/Application Support/LibreOffice/4"
    return Path(os.environ.get("XDG_CONFIG_HOME") or Path.home() / ".config", "libreoffice", "4")


def _remove_module(library: Path) -> None:
    """The extension takes its Basic module away as LibreOffice closes, but a crash can leave it behind."""
    with suppress(FileNotFoundError):
        index = (library / "script.xlb").read_bytes()
        entry = rb'\s*<library:element library:name="%s"/>' % MODULE.encode()
        if re.search(entry, index):
            write_whole(library / "script.xlb", re.sub(entry, b"", index))
        (library / f"{MODULE}.xba").unlink()
