import json
import os
import shutil
import sys
from pathlib import Path
from urllib.parse import unquote

import openpyxl
import pytest

from pipexl.reports import batch, pdf
from pipexl.workers import in_parallel
from tests.support.hosts import command, write_book
from tests.support.report_books import WALL, code_check_book, margin_book


def export(*words):
    return command("export", *words, "--jobs", 1)


def names(folder):
    return sorted(path.name for path in folder.iterdir())


def summary_rows(folder):
    sheet = openpyxl.load_workbook(folder / "summary.xlsx")["Summary"]
    return [filled for row in sheet.iter_rows() if (filled := [cell for cell in row if cell.value is not None])]


def wall_book(path, pressure):
    path.parent.mkdir(parents=True, exist_ok=True)
    return write_book(path, {"Inputs": WALL}, {"A1": f'=PIPE_UR("burst",Inputs,"design_pressure",{pressure})'})


def test_a_folder_in_parallel_is_ranked_and_linked_and_a_bad_file_stops_no_other(tmp_path):
    folder, out = tmp_path / "in", tmp_path / "out"
    for name, pressure in {"north/line.xlsx": 10, "south/line.xlsx": 20, "south/Line.xlsm": 15}.items():
        wall_book(folder / name, pressure)
    margin_book(folder / "typed #1 å.xlsx")
    (folder / "cut.xlsx").write_bytes((folder / "north/line.xlsx").read_bytes()[:900])
    before = {path: path.read_bytes() for path in folder.rglob("*.xls?")}
    done = command("export", folder, "-o", out, "--jobs", 2)
    assert (done.status, "cut.xlsx" in done.err, done.out.startswith("4 reports.")) == (1, True, True)
    ranked = [row for row in summary_rows(out) if isinstance(row[0].value, int)]
    expected = ["typed #1 å.xlsx", "south/line.xlsx", "south/Line.xlsm", "north/line.xlsx"]
    assert [Path(row[1].value) for row in ranked] == list(map(Path, expected))
    assert ranked[0][4].value == pytest.approx(0.01 / 0.02275, rel=1e-4)
    reports = [unquote(row[1].hyperlink.target) for row in ranked]
    assert sorted([*reports, "summary.xlsx"]) == names(out)
    assert len({name.lower() for name in reports}) == 4
    for row, report in zip(ranked[1:], reports[1:], strict=True):
        cells = openpyxl.load_workbook(out / report)["Report"].iter_rows(values_only=True)
        assert next(each[2] for each in cells if each[0] == "Utilisation ratio") == pytest.approx(1 / row[4].value)
    assert any(row[0].value == "cut.xlsx" and "save it" in row[1].value for row in summary_rows(out))
    assert before == {path: path.read_bytes() for path in folder.rglob("*.xls?")}


def test_file_names_stay_text(tmp_path):
    for name in ("=1+1.xlsx", "@x.xlsx", "-x.xlsx"):
        code_check_book(tmp_path / name)
    (tmp_path / "=bad.xlsx").write_text("no workbook")
    export(tmp_path, "-o", tmp_path / "out")
    kinds = {cell.value: cell.data_type for row in summary_rows(tmp_path / "out") for cell in row}
    assert [kinds[name] for name in ("=1+1.xlsx", "@x.xlsx", "-x.xlsx", "=bad.xlsx")] == ["s"] * 4
    sheet = openpyxl.load_workbook(tmp_path / "out" / "=1+1-report.xlsx")["Report"]
    assert {cell.data_type for row in sheet.iter_rows() for cell in row if cell.value == "=1+1.xlsx"} == {"s"}


def test_lock_files_earlier_reports_and_other_workbooks_are_passed_over(tmp_path):
    book = code_check_book(tmp_path / "wall.xlsx")
    (tmp_path / "~$wall.xlsx").write_bytes(b"\x05owner")
    (tmp_path / "old.xls").write_bytes(b"")
    write_book(tmp_path / "costs.xlsx", {}, {"A1": "=1+NOSUCH()"})
    assert export(tmp_path, "-o", tmp_path).status == 0
    shutil.copy(tmp_path / "wall-report.xlsx", tmp_path / "signed.xlsx")
    before = names(tmp_path)
    done = export(tmp_path, book, tmp_path / "*.xlsx", "-o", tmp_path, "--json")
    files = {Path(each["file"]).name: each for each in json.loads(done.out)["files"]}
    assert {name: bool(each["passed_over"]) for name, each in files.items()} == {
        "wall.xlsx": False,
        "costs.xlsx": True,
        "old.xls": True,
    }
    assert files["wall.xlsx"]["analyses"][0]["ur"] == pytest.approx(1.09852089)
    assert (done.status, names(tmp_path)) == (0, before)


def test_no_file_of_the_users_is_replaced(tmp_path):
    code_check_book(tmp_path / "wall.xlsx")
    own = code_check_book(tmp_path / "wall-report.xlsx").read_bytes()
    assert export(tmp_path, "-o", tmp_path).status == 0
    assert (tmp_path / "wall-report.xlsx").read_bytes() == own
    assert {"wall-2-report.xlsx", "wall-report-report.xlsx"} < set(names(tmp_path))
    (tmp_path / "summary.xlsx").write_bytes(own)
    assert export(tmp_path, "-o", tmp_path).status == 2
    assert export(tmp_path, "-o", tmp_path / "wall.xlsx").status == 2
    assert (tmp_path / "summary.xlsx").read_bytes() == own


def test_a_failed_verdict_is_an_error_only_when_strict(tmp_path):
    fails, passes = wall_book(tmp_path / "a.xlsx", 24), wall_book(tmp_path / "b.xlsx", 20)
    runs = ([fails], [fails, "--strict"], [passes, "--strict"])
    assert [export(*words, "-o", tmp_path / "out").status for words in runs] == [0, 1, 0]


def test_nothing_to_export_is_an_error(tmp_path):
    assert "no .xlsx" in export(tmp_path, "-o", tmp_path / "out").err
    done = export(tmp_path / "missing.xlsx", "-o", tmp_path / "out")
    assert (done.status, "missing.xlsx cannot be read" in done.err) == (1, True)


def test_a_report_that_is_now_stale_is_named(tmp_path):
    export(book := code_check_book(tmp_path / "wall.xlsx"), "-o", tmp_path / "out")
    book.write_text("spoilt")
    assert "wall-report.xlsx is from an earlier run" in export(book, "-o", tmp_path / "out").err


def test_a_fault_of_our_own_costs_one_file(tmp_path, monkeypatch, error_log):
    build = batch.build_report
    monkeypatch.setattr(batch, "build_report", lambda source: 1 / 0 if source.name == "a.xlsx" else build(source))
    done = export(code_check_book(tmp_path / "a.xlsx"), code_check_book(tmp_path / "b.xlsx"), "-o", tmp_path / "out")
    assert (done.status, names(tmp_path / "out")) == (1, ["b-report.xlsx", "summary.xlsx"])
    error_log.unlink()


def test_a_process_that_dies_costs_one_item():
    # The work is a built-in, so that the processes start quickly.
    outcomes = dict(in_parallel(eval, ["1 + 1", "__import__('os')._exit(1)", "3", "4", "5"], 2))
    assert outcomes == {0: 2, 1: None, 2: 3, 3: 4, 4: 5}


def test_an_interrupted_run_leaves_the_earlier_report_whole(tmp_path, monkeypatch):
    export(book := code_check_book(tmp_path / "wall.xlsx"), "-o", out := tmp_path / "out")
    before = {path: path.read_bytes() for path in out.iterdir()}

    def interrupted(path, content):
        with path.open("wb") as file:
            file.write(content[:100])
        raise KeyboardInterrupt

    monkeypatch.setattr(Path, "write_bytes", interrupted)
    assert export(book, "-o", out).status != 0
    assert {path: path.read_bytes() for path in out.iterdir()} == before


def test_without_libreoffice_the_reports_are_still_written(tmp_path, monkeypatch):
    monkeypatch.setattr(pdf, "find_libreoffice", lambda: None)
    done = export(code_check_book(tmp_path / "wall.xlsx"), "-o", tmp_path / "out", "--pdf")
    assert (done.status, "LibreOffice was not found" in done.err) == (1, True)
    assert names(tmp_path / "out") == ["summary.xlsx", "wall-report.xlsx"]


@pytest.mark.skipif(os.name == "nt", reason="the stand-in for LibreOffice is a script")
def test_only_whole_pdfs_are_kept(tmp_path, monkeypatch):
    program = tmp_path / "soffice"
    program.write_text(
        f"#!{sys.executable}\nimport pathlib, sys\nfolder, *books = sys.argv[sys.argv.index('--outdir') + 1 :]\n"
        "for book in map(pathlib.Path, books):\n"
        "    pathlib.Path(folder, book.stem + '.pdf').write_text('%PDF' if 'cut' in book.name else '%PDF %%EOF')\n"
    )
    program.chmod(0o755)
    monkeypatch.setenv("PATH", str(tmp_path))
    for name in ("-v1.2.xlsx", "cut.xlsx"):
        code_check_book(tmp_path / name)
    done = export(tmp_path, "-o", tmp_path / "out", "--pdf")
    assert [name for name in names(tmp_path / "out") if "pdf" in name] == ["-v1.2-report.pdf", "summary.pdf"]
    assert (done.status, "did not make cut-report.pdf" in done.err) == (1, True)
