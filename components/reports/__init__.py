"""Self-contained pages that print well. `html_report` is public."""

from components.reports.plan import html_report

__all__ = ["html_report"]
