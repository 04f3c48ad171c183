"""Copy-number jumps across a cohort.

The names in ``__all__`` are public and keep working in later releases. All else is internal.
"""

from importlib import import_module
from typing import Any

from jumpseq._version import __version__

# Imported on first use, so that `jumpseq --help` does not wait for numba and xarray.
_MODULE_OF = {
    "SNAKEFILE": "jobs",
    "Comparison": "comparison.result",
    "InputError": "errors",
    "JumpFit": "single.result",
    "Results": "results",
    "bspline": "single.bspline",
    "call_jumps": "calling",
    "compare_methods": "comparison",
    "cops": "single.cops",
    "jic": "single.jic",
    "local_polynomial": "single.local_polynomial",
    "make_cohort": "cohort",
    "plot_overview": "report.figures",
    "plot_region": "report.figures",
    "plot_sample": "report.figures",
    "read_cohort": "readers",
    "read_results": "writers.results",
    "save_cohort": "store",
    "sops": "single.sops",
    "write_report": "report",
    "write_results": "writers.results",
}

__all__ = [
    "SNAKEFILE",
    "Comparison",
    "InputError",
    "JumpFit",
    "Results",
    "__version__",
    "bspline",
    "call_jumps",
    "compare_methods",
    "cops",
    "jic",
    "local_polynomial",
    "make_cohort",
    "plot_overview",
    "plot_region",
    "plot_sample",
    "read_cohort",
    "read_results",
    "save_cohort",
    "sops",
    "write_report",
    "write_results",
]


def __getattr__(name: str) -> Any:
    if name not in _MODULE_OF:
        raise AttributeError(f"module 'jumpseq' has no attribute {name!r}")
    return getattr(import_module(f"jumpseq.{_MODULE_OF[name]}"), name)


def __dir__() -> list[str]:
    return list(__all__)
