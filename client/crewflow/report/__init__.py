"""Self-contained HTML pages, which work offline and print well."""

from crewflow.report.pages import curve_page, result_page

__all__ = ["curve_page", "result_page"]
