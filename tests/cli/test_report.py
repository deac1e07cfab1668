import shutil
import subprocess

import openpyxl
from pptx import Presentation

from inventory.analysis.what_if.scenario import Scenario
from inventory.project import file as project_file
from inventory.project.model import Project, sample_data
from inventory.settings import Settings
from tests.command import run_command
from tests.needs import lacking


def test_one_run_writes_each_file_asked_for(files, tmp_path):
    outs = [tmp_path / "new" / name for name in ("a.PPTX", "a.xlsx", "a.html")]
    code, printed, _ = run_command(
        "report", files / "clean.csv", "--seed", 9, *(f"--out={o}" for o in outs)
    )
    assert code == 0
    assert set((tmp_path / "new").iterdir()) == set(outs)
    assert printed == Presentation(outs[0]).slides[0].shapes.title.text + ".\n"
    assert dict(openpyxl.load_workbook(outs[1])["Settings"].values)["seed"] == 9


def test_a_project_brings_its_scenarios_and_edited_orders(tmp_path):
    question = Scenario(name="Faster", lead_time_factor=0.5)
    project = Project(sample_data(), Settings(replications=3), (question,), {"GEN-002": 987.0})
    project_file.save(project, tmp_path / "work.zip")
    assert run_command("report", tmp_path / "work.zip", "--out", tmp_path / "a.xlsx")[0] == 0
    book = openpyxl.load_workbook(tmp_path / "a.xlsx")
    assert book["Scenarios"]["A3"].value == "Faster"
    assert 987 in next(row for row in book["Orders"].values if row[0] == "GEN-002")


def test_its_orders_and_levels_are_the_plans_on_the_same_day(tmp_path):
    project_file.save(Project(sample_data()), tmp_path / "work.reorder")
    given = tmp_path / "work.reorder", "--as-of=2027-01-20", "--periods=2", "--replications=3"
    assert run_command("report", *given, "--out", tmp_path / "a.xlsx").code == 0
    planned, usual = (
        {line["sku"]: line["quantity"] for line in run_command(*each).json["orders"]}
        for each in (("plan", *options, "--format=json") for options in (given, given[:-3]))
    )
    book = openpyxl.load_workbook(tmp_path / "a.xlsx")
    rows = [row for row in book["Orders"].values if str(row[0]).startswith("GEN-")]
    assert {row[0]: row[3] for row in rows} == planned != usual
    months = {row[1] for row in book["Re-order points"].values if str(row[0]).startswith("GEN-")}
    assert sorted(f"{month:%Y-%m}" for month in months) == ["2027-01", "2027-02"]


def test_a_bad_suffix_is_refused_before_the_file_is_read(tmp_path):
    code, _, error = run_command("report", tmp_path / "missing.csv", "--out", tmp_path / "a.pdf")
    assert code == 2 and ".pptx, .xlsx or .html" in error
    assert list(tmp_path.iterdir()) == []


def test_an_input_is_never_overwritten(files, tmp_path):
    own = shutil.copy(files / "two_sheets.xlsx", tmp_path)
    assert run_command("report", own, "--out", own)[0] == 2
    code, _, error = run_command("report", files / "clean.csv", "--items", own, "--out", own)
    assert code == 2 and "made from" in error
    assert (tmp_path / "two_sheets.xlsx").read_bytes() == (files / "two_sheets.xlsx").read_bytes()


def test_libreoffice_shows_the_slides(files, tmp_path):
    if not (shutil.which("soffice") and shutil.which("pdftotext")):
        lacking("LibreOffice or Poppler is not installed")
    run_command("report", files / "clean.csv", "--out", tmp_path / "a.pptx")
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    convert = ["soffice", profile, "--headless", "--convert-to", "pdf", "a.pptx"]
    subprocess.run(convert, cwd=tmp_path, check=True, capture_output=True)
    shown = subprocess.check_output(["pdftotext", "-raw", "a.pdf", "-"], cwd=tmp_path).decode()
    pages = ["".join(page.split()) for page in shown.split("\f")[:-1]]
    for page, slide in zip(pages, Presentation(tmp_path / "a.pptx").slides, strict=True):
        assert "".join(slide.shapes.title.text.split()) in page
