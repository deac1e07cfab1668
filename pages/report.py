from inventory.ui.report import page as report_page
from inventory.ui.shell import open_page

workspace = open_page("report")

result = workspace.comparison()
report = report_page.current_report(workspace, result)
report_page.show_answer(report.sections[0])
report_page.show_downloads(report)
report_page.show_preview(report)
