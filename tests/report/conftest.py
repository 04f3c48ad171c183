import base64
import json
import re
import zlib
from dataclasses import replace

import numpy as np
import pytest
import xarray as xr

import jumpseq

NAMES = ["<script>", "</script>", "<!-- &amp; \"é'", "$\\frac$", "=1+1", "plain"]
PER_CHROMOSOME = 400


def planted_cohort():
    """A gain on chr1 in the first three samples, and a loss on chr2 in the fourth. Probes lie 100 kb apart."""
    values = np.random.default_rng(1).normal(0, 0.1, (len(NAMES), 3 * PER_CHROMOSOME))
    values[:3, 100:250] += 1
    values[3, 600:800] -= 0.8
    values[5, 900:905] = np.nan
    return jumpseq.make_cohort(
        values,
        chrom=np.repeat(["chr1", "chr2", "chrX"], PER_CHROMOSOME),
        pos=np.tile(np.arange(1, PER_CHROMOSOME + 1) * 100_000, 3),
        samples=NAMES,
    )


@pytest.fixture(scope="session")
def cohort():
    return planted_cohort()


@pytest.fixture(scope="session")
def results(cohort, tmp_path_factory):
    genes = tmp_path_factory.mktemp("genes") / "genes.bed"
    genes.write_text("chr1\t11999999\t12500000\t<b>ONE\nchr2\t29999999\t30500000\tTWO\nchr9\t1\t9\tFAR\n")
    settings = {"method": "published", "bandwidth": 20, "threshold": 0.3, "fdr": 0.001}
    found = jumpseq.call_jumps(cohort, **settings, genes=genes, cores=1)
    places = list(zip(found.common_jumps["chrom"], found.common_jumps["right_pos"], strict=True))
    assert places == [("chr1", 10_100_000), ("chr1", 25_100_000), ("chr2", 20_100_000)]
    return found


@pytest.fixture(scope="session")
def with_shared(results):
    """The results, as if two shared components had been removed."""
    rng = np.random.default_rng(2)
    variables = {
        "loading": (("sample", "component"), rng.normal(size=(len(NAMES), 2)).astype(np.float32)),
        "shared": (("component", "probe"), rng.normal(0, 0.05, (2, 3 * PER_CHROMOSOME)).astype(np.float32)),
    }
    return replace(results, background=xr.Dataset(variables, coords=results.background.coords))


def _unpack(node):
    """A literal twin of static/unpack.js."""
    if isinstance(node, list):
        return [_unpack(item) for item in node]
    if not isinstance(node, dict):
        return node
    if "packed" not in node:
        return {key: _unpack(item) for key, item in node.items()}
    dtype = np.dtype(node["packed"]).newbyteorder("<")
    planes = np.frombuffer(zlib.decompress(base64.b64decode(node["data"])), np.uint8)
    values = np.frombuffer(planes.reshape(dtype.itemsize, -1).T.tobytes(), dtype)
    if "step" not in node:
        return np.cumsum(values) if node.get("summed") else values
    centre, step = _unpack(node["centre"]), _unpack(node["step"])
    codes = values.astype(int).reshape(len(step), len(values) // max(len(step), 1)) - 1
    signed = np.where(codes % 2, -(codes + 1) // 2, codes // 2)
    return np.where(codes < 0, np.nan, centre[:, None] + step[:, None] * signed)


@pytest.fixture(scope="session")
def unpack():
    return _unpack


@pytest.fixture(scope="session")
def data_of():
    """The data in a folder's report."""

    def read(folder):
        page = (folder / "report.html").read_text(encoding="utf-8")
        return _unpack(json.loads(re.search(r'id="data">(.*?)</script>', page)[1]))

    return read
