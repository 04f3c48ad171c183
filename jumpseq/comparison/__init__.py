"""The single-sequence methods beside SaMT, on every sample and chromosome of a cohort."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from jumpseq.comparison.comparing import compare_methods
    from jumpseq.comparison.files import read_comparison, write_comparison_files

__all__ = ["compare_methods", "read_comparison", "write_comparison_files"]

# Imported on first use, so that the command line can import `settings` without xarray and numba.
_MODULE_OF = {"compare_methods": "comparing", "read_comparison": "files", "write_comparison_files": "files"}


def __getattr__(name: str) -> Any:
    if name not in _MODULE_OF:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_MODULE_OF[name]}"), name)
