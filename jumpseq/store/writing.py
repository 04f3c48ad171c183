"""Fill a store by batches of samples, in bounded memory."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

from jumpseq._version import __version__
from jumpseq.cohort import check_cohort
from jumpseq.errors import InputError
from jumpseq.store.layout import CHUNK_PROBES, CHUNK_SAMPLES, CHUNKS_PER_FILE, FORMAT_VERSION, MATRIX, is_store
from jumpseq.stored import encode_text, plain
from jumpseq.writers.folder import output_folder
from jumpseq.writers.ledger import files_under


def save_cohort(cohort: xr.Dataset, path: str | os.PathLike[str]) -> None:
    """Store a cohort, which ``read_cohort`` then opens at once. Replaces an earlier store at ``path``."""
    check_cohort(cohort)
    with store_writer(path) as writer:
        writer.append(cohort)


@contextmanager
def store_writer(path: str | os.PathLike[str]) -> Iterator["StoreWriter"]:
    """Yield a writer to ``append`` batches to. The store appears, whole, when the block ends well."""
    folder = Path(path)
    has_files = folder.is_dir() and any(not entry.name.startswith(".") for entry in folder.iterdir())
    if has_files and not is_store(folder):
        raise InputError(f"{path} is a folder with other files; give the store a path of its own, such as cohort.zarr")
    with output_folder(folder, "store") as staging:
        writer = StoreWriter(staging)
        yield writer
        writer.finish()


class StoreWriter:
    """Takes cohorts of the same probes and variables, one after another. Holds 32 samples in memory.

    ``attrs`` become the stored cohort's attributes. Left empty, they are those of the first batch.
    """

    def __init__(self, folder: Path) -> None:
        import zarr

        self.attrs: dict[str, Any] = {}
        self._folder = folder
        self._group = zarr.create_group(str(folder))
        self._probes: xr.Dataset | None = None
        self._samples: list[xr.Dataset] = []
        self._matrices: dict[str, _Matrix] = {}

    def append(self, batch: xr.Dataset) -> None:
        """Add the samples of a cohort, which may be lazy and of any size."""
        names = [str(name) for name, variable in batch.variables.items() if variable.dims == MATRIX]
        probes, samples = batch.drop_dims("sample"), batch.drop_dims("probe")
        if self._probes is None:
            self._probes = probes
            self._matrices = {name: _Matrix(self._group, name, batch.sizes["probe"]) for name in names}
        elif not probes.equals(self._probes):
            raise InputError("the batches of a store must have the same probes; read their files together")
        elif {*names, *samples.variables} != {*self._matrices, *self._samples[0].variables}:
            raise InputError("the batches of a store must have the same variables; read their files together")
        self._samples.append(samples)
        for name, matrix in self._matrices.items():
            for start in range(0, batch.sizes["sample"], CHUNK_SAMPLES):
                matrix.extend(batch[name].variable[start : start + CHUNK_SAMPLES].to_numpy())

    def finish(self) -> None:
        if self._probes is None:
            raise InputError("the cohort is empty: it needs at least one sample and one probe")
        for matrix in self._matrices.values():
            matrix.flush()
        samples = xr.concat(self._samples, "sample", data_vars="all", coords="minimal", join="exact")
        vectors = {**samples.variables, **self._probes.variables}
        shape = (samples.sizes["sample"], self._probes.sizes["probe"])
        check_cohort(xr.Dataset({**vectors, "log2ratio": (MATRIX, np.broadcast_to(np.float32(0), shape))}))
        for name, variable in vectors.items():
            self._write_vector(str(name), variable)
        names = [name for name in files_under(self._folder) if name != "zarr.json"]
        self._group.attrs["jumpseq"] = {
            "format_version": FORMAT_VERSION,
            "version": __version__,
            "variables": [*self._matrices, *vectors],
            "coordinates": [*samples.coords, *self._probes.coords],
            "attrs": plain(self.attrs or self._probes.attrs),
            "file_sizes": {name: (self._folder / name).stat().st_size for name in names},
        }

    def _write_vector(self, name: str, variable: xr.Variable) -> None:
        from zarr.codecs import Crc32cCodec, ZstdCodec

        values, attributes = variable.to_numpy(), {}
        if values.dtype.kind in "OUT":
            values, attributes["names"] = encode_text(values)
        self._group.create_array(
            name,
            data=values,
            chunks=values.shape,
            dimension_names=[str(dimension) for dimension in variable.dims],
            attributes=attributes,
            compressors=[ZstdCodec(level=1), Crc32cCodec()],
        )


class _Matrix:
    """A (sample, probe) array that grows by whole rows of chunks, so that nothing is written twice."""

    def __init__(self, group: Any, name: str, n_probes: int) -> None:
        from zarr.codecs import Crc32cCodec

        width = min(CHUNK_PROBES, n_probes)
        self._file_width = width * min(CHUNKS_PER_FILE, -(-n_probes // width))
        self._array = group.create_array(
            name,
            shape=(0, n_probes),
            dtype="float32",
            chunks=(CHUNK_SAMPLES, width),
            shards=(CHUNK_SAMPLES, self._file_width),
            fill_value=np.nan,
            dimension_names=MATRIX,
            compressors=[Crc32cCodec()],  # noise hardly compresses, and unpacking would slow every call
        )
        self._rows = np.empty((CHUNK_SAMPLES, n_probes), dtype=np.float32)
        self._filled = 0

    def extend(self, rows: np.ndarray) -> None:
        for row in rows:
            self._rows[self._filled] = row
            self._filled += 1
            if self._filled == CHUNK_SAMPLES:
                self.flush()

    def flush(self) -> None:
        if not self._filled:
            return
        written, n_probes = self._array.shape
        self._array.resize((written + self._filled, n_probes))
        for start in range(0, n_probes, self._file_width):
            columns = slice(start, start + self._file_width)
            self._array[written:, columns] = self._rows[: self._filled, columns]
        self._filled = 0
