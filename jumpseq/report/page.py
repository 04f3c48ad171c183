"""Put the page together."""

from pathlib import Path

import jinja2
import xarray as xr

from jumpseq.report.wording import findings
from jumpseq.results import Results


def render_page(results: Results, cohort: xr.Dataset | None, comparison_dir: Path | None) -> str:
    page = "<!doctype html><meta charset=utf-8><title>jumpseq report</title><p>{{ findings | join(' ') }}</p>"
    return jinja2.Template(page, autoescape=True).render(findings=findings(results))
