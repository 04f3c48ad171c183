"""From the user's files to a cohort."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from jumpseq.readers.read import read_cohort

__all__ = ["read_cohort"]

# Imported on first use, so that the command line can import `options` without xarray and pyarrow.
_MODULE_OF = {"read_cohort": "read"}


def __getattr__(name: str) -> Any:
    if name not in _MODULE_OF:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_MODULE_OF[name]}"), name)
