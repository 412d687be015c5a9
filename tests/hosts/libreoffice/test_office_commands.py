"""Install, remove and doctor against a real LibreOffice, in a profile of their own."""

import os
import signal
import sys
import zipfile
from pathlib import Path

import pytest

from pipexl.functions import FUNCTIONS
from pipexl.hosts.libreoffice import build, diagnosis
from pipexl.hosts.libreoffice.installation import Installed, Office
from tests.support.hosts import command, write_book
from tests.support.office import Calc, private_settings
from tests.support.screen import until


@pytest.fixture
def profile(tmp_path, monkeypatch):
    for name, value in (settings := private_settings(tmp_path / "Åse & co")).items():
        monkeypatch.setenv(name, value)
    return settings


def test_install_twice_try_every_function_and_remove(profile, tmp_path):
    assert "is not installed" in command("doctor", "--office").out
    for _ in range(2):
        assert command("office", "install").status == 0
    status, out, _ = command("doctor", "--office")
    assert status == 0, out
    assert all(f"{name}: the same in LibreOffice" in out for name in FUNCTIONS)
    assert "extension is up to date" in command("doctor").out

    book = write_book(tmp_path / "one.xlsx", {}, {"A1": "=PIPE_VERSION()"})
    assert command("office", "remove").out == "Removed the extension.\n"
    assert command("office", "remove").out == "The extension is not installed.\n"
    assert not list(tmp_path.rglob("Pipexl.xba"))
    with Calc(profile, "--headless") as calc:
        calc.open(book)
        calc.dispatch(".uno:CalculateHard")
        assert calc.values()["Results"] == [["#NAME?"]]


def test_a_child_that_hangs_is_given_up_once_and_recalculate_mends_the_cells(profile, tmp_path):
    assert command("office", "install", "--time-limit", 8).status == 0
    formulas = {"A1": "=INDEX(PIPE_INPUTS(C1),1,1)", "A2": "=PIPE_CHECK(C1,C1)", "C1": "impact"}
    with Calc(profile, "--headless") as calc:
        calc.open(write_book(tmp_path / "two.xlsx", {}, formulas))
        (child,) = calc.children()
        os.kill(child, signal.SIGSTOP)
        calc.enter("Results", {"C1": "burst"})
        (first, *_), (check, *_) = calc.values()["Results"]
        assert (first, calc.bars(), calc.children()) == ("#VALUE!", ["failure"], [])
        assert "took over 8 s" in check
        calc.choose("recalculate")
        assert (calc.values()["Results"][0][0], calc.bars()) == ("Name", [])


def test_remove_takes_away_a_module_that_a_crash_left_and_no_other(profile, tmp_path):
    library = tmp_path / "Åse & co" / "profile" / "user" / "basic" / "Standard"
    library.mkdir(parents=True)
    entry = '\n <library:element library:name="{}"/>'.format
    (library / "script.xlb").write_text(entry("Module1") + entry("Pipexl"))
    for name in ("Module1", "Pipexl"):
        (library / f"{name}.xba").touch()
    assert command("office", "remove").status == 0
    assert sorted(path.name for path in library.iterdir()) == ["Module1.xba", "script.xlb"]
    assert (library / "script.xlb").read_text() == entry("Module1")


@pytest.mark.parametrize(
    ("words", "python", "number", "is_enabled"),
    [
        ("moved or removed", "/gone/Åse's python", None, True),
        ("this pipexl runs in", __file__, None, True),
        ("may lack functions", sys.executable, "0123abc", True),
        ("is disabled", sys.executable, None, False),
    ],
)
def test_doctor_names_each_fault_alone(monkeypatch, tmp_path, words, python, number, is_enabled):
    listing = str(build.Stamp(python, 120, number or build.build_number()))
    monkeypatch.setattr(Office, "found", lambda: Office(tmp_path))
    monkeypatch.setattr(Office, "installed", lambda _: Installed(listing, False, is_enabled))
    monkeypatch.setattr(diagnosis, "_trial_start", lambda: diagnosis.Finding("It starts."))
    status, out, _ = command("doctor")
    (fault,) = (line for line in out.splitlines() if line.startswith("FAULT"))
    assert (status, words in fault) == (1, True)


@pytest.mark.parametrize("words", ["office install", "office remove", "doctor --office"])
def test_with_no_libreoffice_a_command_says_how_to_get_it(monkeypatch, words):
    monkeypatch.setattr(Office, "found", lambda: None)
    status, _, message = command(*words.split())
    assert (status, "apt install" in message) == (1, True)


@pytest.mark.skipif(sys.platform != "linux", reason="The stand-in for LibreOffice is a shell script.")
def test_open_keeps_an_active_virtual_environment_from_libreoffice(monkeypatch, tmp_path):
    (soffice := tmp_path / "soffice").write_text(
        '#!/bin/sh\necho "$PATH|$PYTHONHOME" > "$1.part"; mv "$1.part" "$1.seen"'
    )
    soffice.chmod(0o755)
    (book := tmp_path / "a b.xlsx").touch()
    monkeypatch.setattr(Office, "found", lambda: Office(tmp_path))
    monkeypatch.setenv("PATH", "/venv/bin")
    monkeypatch.setenv("PYTHONHOME", "/venv")
    monkeypatch.delenv("WAYLAND_DISPLAY", raising=False)
    monkeypatch.setenv("DISPLAY", "")
    status, _, message = command("office", "open", book)
    assert (status, "no screen" in message) == (1, True)
    monkeypatch.setenv("DISPLAY", "unused")
    assert command("office", "open", tmp_path / "missing.xlsx").status == 2
    assert command("office", "open", book).status == 0
    until((seen := Path(f"{book}.seen")).exists)
    assert seen.read_text() == "/bin:/usr/bin:/venv/bin|\n"


def test_build_needs_no_libreoffice_and_wraps_every_function(monkeypatch, tmp_path):
    monkeypatch.setattr(Office, "found", lambda: None)
    assert command("office", "build", "-o", tmp_path / "a.zip").status == 2
    assert command("office", "build", "-o", tmp_path).status == 0
    with zipfile.ZipFile(tmp_path / "pipexl.oxt") as extension:
        settings = extension.read("pythonpath/pipexl_office/settings.json").decode()
    assert all(f"Function {name}(" in settings for name in FUNCTIONS)
