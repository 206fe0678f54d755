"""Self-contained pages that print well. These names are public."""

from components.reports.book import book_report
from components.reports.duties import duties_report
from components.reports.plan import html_report

__all__ = ["book_report", "duties_report", "html_report"]
