"""The single-sequence methods beside SaMT, on every sample and chromosome of a cohort."""

from typing import TYPE_CHECKING

from jumpseq.lazy import lazy_names

if TYPE_CHECKING:
    from jumpseq.comparison.comparing import compare_methods
    from jumpseq.comparison.files import read_comparison, write_comparison_files

__all__ = ["compare_methods", "read_comparison", "write_comparison_files"]
__getattr__ = lazy_names(
    __name__, {"compare_methods": "comparing", "read_comparison": "files", "write_comparison_files": "files"}
)
