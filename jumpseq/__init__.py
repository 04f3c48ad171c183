"""Copy-number jumps across a cohort.

The names in ``__all__`` are public and keep working in later releases. All else is internal.
"""

from importlib import import_module
from typing import Any

from jumpseq._version import __version__

# Imported on first use, so that `jumpseq --help` does not wait for numba and xarray.
_MODULE_OF = {
    "SNAKEFILE": "jobs",
    "InputError": "errors",
    "Results": "results",
    "call_jumps": "calling",
    "make_cohort": "cohort",
    "plot_overview": "report.figures",
    "plot_region": "report.figures",
    "plot_sample": "report.figures",
    "read_cohort": "readers",
    "read_results": "writers.results",
    "save_cohort": "store",
    "write_report": "report",
    "write_results": "writers.results",
}

__all__ = [
    "SNAKEFILE",
    "InputError",
    "Results",
    "__version__",
    "call_jumps",
    "make_cohort",
    "plot_overview",
    "plot_region",
    "plot_sample",
    "read_cohort",
    "read_results",
    "save_cohort",
    "write_report",
    "write_results",
]


def __getattr__(name: str) -> Any:
    if name not in _MODULE_OF:
        raise AttributeError(f"module 'jumpseq' has no attribute {name!r}")
    return getattr(import_module(f"jumpseq.{_MODULE_OF[name]}"), name)


def __dir__() -> list[str]:
    return list(__all__)
