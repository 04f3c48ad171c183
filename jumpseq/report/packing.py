"""Arrays as compact text for the page. ``static/unpack.js`` reverses this."""

import base64
import zlib
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

LARGEST_CODE = 32_000  # of a value either side of its row's centre; code 0 marks a missing value

Packed = dict[str, Any]


def pack(values: ArrayLike, dtype: str) -> Packed:
    """Deflate all first bytes, then all second bytes and so on, since a number's high bytes hardly vary."""
    array = np.ascontiguousarray(values, dtype=np.dtype(dtype).newbyteorder("<"))
    planes = array.reshape(-1).view(np.uint8).reshape(-1, array.itemsize).T
    deflate = zlib.compressobj(1, strategy=zlib.Z_RLE)  # noise has no repeats worth a search
    data = b"".join(deflate.compress(plane.tobytes()) for plane in planes) + deflate.flush()
    return {"packed": dtype, "data": base64.b64encode(data).decode("ascii")}


def pack_sorted(values: np.ndarray) -> Packed:
    """Rising numbers, by their differences."""
    return {**pack(np.diff(values, prepend=0), "float64"), "summed": True}


def pack_rounded(rows: np.ndarray, centre: np.ndarray, step: np.ndarray) -> Packed:
    """A matrix, with each row rounded to multiples of its ``step`` around its ``centre``."""
    scaled = rows - centre.astype(np.float32)[:, None]
    reach = np.fmax(np.fmax.reduce(scaled, axis=1, initial=0), -np.fmin.reduce(scaled, axis=1, initial=0))
    step = np.fmax(np.fmax(step, reach / LARGEST_CODE), 1e-30).astype(np.float32)
    scaled /= step[:, None]
    missing = np.isnan(scaled)
    np.copyto(scaled, 0, where=missing)
    signed = np.rint(scaled, out=scaled).astype(np.int16)
    codes = ((signed << 1) ^ (signed >> 15)).view(np.uint16)  # 0, -1, 1, -2 ... become 0, 1, 2, 3 ...
    codes += ~missing
    return {**pack(codes, "uint16"), "centre": pack(centre, "float32"), "step": pack(step, "float32")}
