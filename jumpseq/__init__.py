"""Copy-number jumps across a cohort.

The names in ``__all__`` are public and keep working in later releases. All else is internal.
"""

from typing import TYPE_CHECKING

from jumpseq._version import __version__
from jumpseq.lazy import lazy_names

if TYPE_CHECKING:  # for editors and type checkers
    from jumpseq.calling import call_jumps as call_jumps
    from jumpseq.cohort import make_cohort as make_cohort
    from jumpseq.comparison import compare_methods as compare_methods
    from jumpseq.comparison.result import Comparison as Comparison
    from jumpseq.errors import InputError as InputError
    from jumpseq.errors import OutputError as OutputError
    from jumpseq.jobs import SNAKEFILE as SNAKEFILE
    from jumpseq.readers import read_cohort as read_cohort
    from jumpseq.readers.load import load_cohort as load_cohort
    from jumpseq.report import write_report as write_report
    from jumpseq.report.figures import plot_overview as plot_overview
    from jumpseq.report.figures import plot_region as plot_region
    from jumpseq.report.figures import plot_sample as plot_sample
    from jumpseq.results import Results as Results
    from jumpseq.simulate import simulate_cohort as simulate_cohort
    from jumpseq.single.bspline import bspline as bspline
    from jumpseq.single.cops import cops as cops
    from jumpseq.single.jic import jic as jic
    from jumpseq.single.local_polynomial import local_polynomial as local_polynomial
    from jumpseq.single.result import JumpFit as JumpFit
    from jumpseq.single.sops import sops as sops
    from jumpseq.store import save_cohort as save_cohort
    from jumpseq.writers.results import read_results as read_results
    from jumpseq.writers.results import write_results as write_results

_MODULE_OF = {
    "SNAKEFILE": "jobs",
    "Comparison": "comparison.result",
    "InputError": "errors",
    "JumpFit": "single.result",
    "OutputError": "errors",
    "Results": "results",
    "bspline": "single.bspline",
    "call_jumps": "calling",
    "compare_methods": "comparison",
    "cops": "single.cops",
    "jic": "single.jic",
    "load_cohort": "readers.load",
    "local_polynomial": "single.local_polynomial",
    "make_cohort": "cohort",
    "plot_overview": "report.figures",
    "plot_region": "report.figures",
    "plot_sample": "report.figures",
    "read_cohort": "readers",
    "read_results": "writers.results",
    "save_cohort": "store",
    "simulate_cohort": "simulate",
    "sops": "single.sops",
    "write_report": "report",
    "write_results": "writers.results",
}

__all__ = ["__version__", *_MODULE_OF]
__getattr__ = lazy_names(__name__, _MODULE_OF)


def __dir__() -> list[str]:
    return list(__all__)
