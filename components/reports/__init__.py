"""Self-contained pages that print well. `html_report` and `duties_report` are public."""

from components.reports.duties import duties_report
from components.reports.plan import html_report

__all__ = ["duties_report", "html_report"]
