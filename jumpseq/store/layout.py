"""What a store looks like on disk. docs/outputs.md describes it for other programs."""

import os
from pathlib import Path

from jumpseq.writers.ledger import HIDDEN

FORMAT_VERSION = 1
MATRIX = ("sample", "probe")
# Half a megabyte: a window of all samples wastes little at its edges, and one sample costs as much as 32.
CHUNK_SAMPLES, CHUNK_PROBES = 32, 4096
CHUNKS_PER_FILE = 32  # a biobank would otherwise need half a million files


def is_store(path: str | os.PathLike[str]) -> bool:
    """Whether the path is meant as a store. It may be a damaged one, which ``open_cohort`` refuses by name."""
    folder = Path(path)
    signs = ("zarr.json", ".zgroup", "log2ratio/zarr.json", f"{HIDDEN}/staging-store")
    return folder.is_dir() and (folder.suffix == ".zarr" or any((folder / sign).exists() for sign in signs))
