"""Open a store: the coordinates at once, the values when and where they are needed."""

import json
import os
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr
from xarray.backends import BackendArray
from xarray.core import indexing

from jumpseq.errors import InputError
from jumpseq.store.layout import CHUNK_SAMPLES, FORMAT_VERSION, MATRIX
from jumpseq.stored import check_format_version, decode_text
from jumpseq.writers.folder import reading_folder

_DAMAGE = (OSError, ValueError, KeyError, TypeError, IndexError, AttributeError, RuntimeError)


def open_cohort(path: str | os.PathLike[str]) -> xr.Dataset:
    """Open a stored cohort lazily. A slice of it pickles without its values, and reads only its own chunks."""
    folder = Path(path).absolute()
    if not folder.is_dir():
        raise InputError(f"there is no stored cohort at {path}; write one with jumpseq load")
    try:
        with reading_folder(folder):
            header = _read_header(folder)
            variables = {name: _open_variable(folder, name) for name in header["variables"]}
        return xr.Dataset(variables, attrs=header["attrs"]).set_coords(header["coordinates"])
    except InputError:
        raise
    except _DAMAGE as error:
        raise _damaged(folder, error) from error


def _read_header(folder: Path) -> dict[str, Any]:
    if not (folder / "zarr.json").exists() and not (folder / ".zgroup").exists():
        raise ValueError("zarr.json is missing")
    root = {} if (folder / ".zgroup").exists() else json.loads((folder / "zarr.json").read_text(encoding="utf-8"))
    header = root.get("attributes", {}).get("jumpseq")
    if header is None:
        raise InputError(f"{folder} is a zarr store, but not a whole jumpseq cohort; write one with jumpseq load")
    check_format_version(header.get("format_version"), FORMAT_VERSION, folder)
    # zarr reads a missing file as missing values, so a copy that broke off would pass unseen.
    for name, size in header["file_sizes"].items():
        if not (folder / name).is_file() or (folder / name).stat().st_size != size:
            raise ValueError(f"{name} is missing or has the wrong size")
    return header


def _open_variable(folder: Path, name: str) -> xr.Variable:
    array = _open_array(folder / name)
    dimensions = tuple(array.metadata.dimension_names)
    if dimensions == MATRIX:
        return xr.Variable(MATRIX, indexing.LazilyIndexedArray(_StoredMatrix(folder / name, array.shape)))
    values = array[...]
    if "names" in array.attrs:
        values = decode_text(values, array.attrs["names"], dimensions[0])
    return xr.Variable(dimensions, values)


def _open_array(path: Path) -> Any:
    import zarr

    return zarr.open_array(str(path), mode="r", zarr_format=3)


def _damaged(folder: Path, error: Exception) -> InputError:
    return InputError(f"the store {folder} is half-written or damaged ({error}); write it again with jumpseq load")


class _StoredMatrix(BackendArray):
    """Holds only a path, so that it travels to a worker in a few bytes."""

    def __init__(self, path: Path, shape: tuple[int, int]) -> None:
        self.path, self.shape, self.dtype = path, shape, np.dtype(np.float32)
        self._written = self._write_time()

    def __getitem__(self, key: indexing.ExplicitIndexer) -> np.ndarray:
        return indexing.explicit_indexing_adapter(key, self.shape, indexing.IndexingSupport.OUTER, self._read)

    def _read(self, key: tuple[Any, Any]) -> np.ndarray:
        if not self.path.is_dir():
            raise InputError(f"the store {self.path.parent} cannot be found; every worker must see it at that path")
        try:
            values = _read_outer(_open_array(self.path), *key)
            replaced = self._write_time() != self._written
        except _DAMAGE as error:
            raise _damaged(self.path.parent, error) from error
        if replaced:
            raise InputError(f"the store {self.path.parent} was replaced while it was in use; run again")
        return values

    def _write_time(self) -> int:
        return (self.path / "zarr.json").stat().st_mtime_ns


def _read_outer(array: Any, rows: Any, columns: Any) -> np.ndarray:
    """Read by plain slices, one row of chunks at a time, so that a few scattered samples need little memory."""
    samples = np.arange(array.shape[0])[rows]
    probes = np.arange(*columns.indices(array.shape[1])) if isinstance(columns, slice) else np.asarray(columns)
    values = np.empty((samples.size, probes.size), dtype=np.float32)
    if values.size:
        low, high = int(probes.min()), int(probes.max()) + 1
        wanted = slice(None) if probes.size == high - low and isinstance(columns, slice) else probes.ravel() - low
        flat = samples.ravel()
        for block in np.unique(flat // CHUNK_SAMPLES):
            here = np.flatnonzero(flat // CHUNK_SAMPLES == block)
            first, last = int(flat[here].min()), int(flat[here].max())
            read = array[first : last + 1, low:high][:, wanted]
            values[here] = read if np.array_equal(flat[here], np.arange(first, last + 1)) else read[flat[here] - first]
    return values.reshape(samples.shape + probes.shape)
