"""The report page and the figures. Importing this package loads neither jinja2 nor matplotlib."""

from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    import xarray as xr

    from jumpseq.results import Results

REPORT_FILE = "report.html"


def write_report_files(
    results: "Results", cohort: "xr.Dataset | None", folder: Path, comparison_dir: Path | None = None
) -> None:
    """Write report.html into a staging folder. Without the cohort the page has segments but no probes."""
    from jumpseq.report.page import render_page

    (Path(folder) / REPORT_FILE).write_text(render_page(results, cohort, comparison_dir), encoding="utf-8")
