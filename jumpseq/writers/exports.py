"""The formats for other tools. To add one, name it here and give its module a ``write(results, folder)``."""

from collections.abc import Iterable
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING

from jumpseq.errors import InputError

if TYPE_CHECKING:
    from jumpseq.results import Results

# Each format's files in the results folder. A name that ends in a slash is a folder.
EXPORTS = {
    "bed": ("jumps.bed", "events.bed"),
    "cns": ("cns/",),
    "gistic": ("gistic.seg", "gistic_markers.tsv"),
    "igv": ("igv.seg",),
    "vcf": ("events.vcf",),
}


def check_exports(exports: str | Iterable[str]) -> tuple[str, ...]:
    """The formats asked for, once each. An item may be a list with commas, or "all"."""
    items = [exports] if isinstance(exports, str) else exports
    names = {name.strip().lower() for item in items for name in str(item).split(",")} - {""}
    if unknown := sorted(names - {*EXPORTS, "all"}):
        raise InputError(f"there is no export format {unknown[0]!r}; choose from {', '.join(EXPORTS)}, or all")
    return tuple(name for name in EXPORTS if names & {name, "all"})


def write_exports(results: "Results", folder: Path, exports: str | Iterable[str]) -> None:
    for name in check_exports(exports):
        import_module(f"jumpseq.writers.{name}").write(results, folder)
