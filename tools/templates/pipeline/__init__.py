"""A whole pipeline: one design basis, its sections and phases, a span survey and an inspection listing."""

from openpyxl import Workbook

from tools.kit import Block, Live, styles
from tools.sheets.chart_data import ChartData
from tools.templates.pipeline import answers, forms, ranked
from tools.templates.pipeline.project import EXAMPLE, Project
from tools.templates.pipeline.sheets import SIZING, Sheets
from tools.templates.pipeline.workings import Workings


def build(project: Project = EXAMPLE) -> Workbook:
    sheets = Sheets()
    first = answers.first_page(sheets)
    for field, text in project.title_block.items():
        Block.at(sheets.book, sheets.book.defined_names[f"Title_{field}"].attr_text).put(text)
    forms.basis_sheet(sheets, project)
    test_pressure = forms.phases_sheet(sheets, project)
    forms.sections_sheet(sheets, project)
    forms.metocean_sheet(sheets, project)
    forms.listings_sheet(sheets, project)
    forms.pasted_sheet(sheets, "Survey", "span survey", project.survey)
    forms.pasted_sheet(sheets, "Inspection", "inspection listing", project.inspection)
    workings, data = Workings(sheets), ChartData(sheets.book)
    test_pressure.put(Live(str(workings.test_pressure)))
    line, _ = data.points("The line", (f"MIN({workings.starts})", 0), (f"MAX({workings.ends})", 0))
    listings = {
        "Surveyed spans": ranked.spans_sheet(sheets, workings, data, line),
        "Inspected defects": ranked.defects_sheet(sheets, workings, data, line),
    }
    answers.checks_sheet(sheets, workings, data, answers.summary_sheet(first, workings, data, listings), line)
    Block.at(sheets.book, sheets.book.defined_names[SIZING].attr_text).put("yes" if project.finds_sizes else "no")
    sheets.order("Summary", "Basis", "Phases", "Sections", "Metocean", "Checks", "Listings")
    sheets.order(*sheets.book.sheetnames[:7], "Survey", "Spans", "Inspection", "Defects")
    data.page.sheet.print_area, data.page.sheet.sheet_properties.tabColor = data.printed, styles.RULE
    return sheets.book
