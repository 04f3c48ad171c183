import numpy as np
import pytest

from jumpseq.report.packing import pack, pack_rounded, pack_sorted


@pytest.mark.parametrize("dtype", ["int8", "int32", "float32", "float64"])
@pytest.mark.parametrize("length", [0, 1, 257])
def test_arrays_come_back_as_they_were(unpack, dtype, length):
    values = np.random.default_rng(length).uniform(-100, 100, length).astype(dtype)
    np.testing.assert_array_equal(unpack(pack(values, dtype)), values)


def test_positions_beyond_32_bits_are_exact(unpack):
    positions = np.cumsum(np.random.default_rng(0).integers(0, 10**8, 1000)).astype(float)
    np.testing.assert_array_equal(unpack(pack_sorted(positions)), positions)


@pytest.mark.parametrize("seed", range(5))
def test_rounding_errs_by_half_a_step_and_keeps_missing_values(unpack, seed):
    rng = np.random.default_rng(seed)
    rows = rng.standard_t(3, (4, 500)).astype(np.float32)
    rows[rng.random(rows.shape) < 0.1] = np.nan
    rows[3] = np.nan
    step = rng.uniform(0.01, 0.2, 4)
    back = unpack(pack_rounded(rows, rng.normal(size=4), step))
    np.testing.assert_array_equal(np.isnan(back), np.isnan(rows))
    assert np.nanmax(np.abs(back - rows) / step[:, None]) <= 0.501


@pytest.mark.parametrize("step", [0.0, np.nan, 1e-9])
def test_a_far_value_widens_the_step_and_does_not_wrap(unpack, step):
    rows = np.array([[0, 0.5, -25, 25]], dtype=np.float32)
    np.testing.assert_allclose(unpack(pack_rounded(rows, np.zeros(1), np.array([step]))), rows, atol=1e-3)
