import numpy as np
import pandas as pd
import pytest

from jumpseq import InputError, read_cohort
from jumpseq.simulate import simulate_cohort
from tests.helpers import jumpseq


def test_the_files_read_back_as_the_simulated_cohort(tmp_path):
    jumpseq("simulate", "-o", tmp_path, "--scenario", "wavy", "--samples", 3, "--seed", 7)
    cohort, truth = simulate_cohort("wavy", samples=3, seed=7)
    read = read_cohort(tmp_path / "cohort.tsv")
    for name in ("log2ratio", "sample", "chrom", "pos"):
        np.testing.assert_array_equal(read[name], cohort[name])
    pd.testing.assert_frame_equal(pd.read_table(tmp_path / "truth.tsv"), truth, check_dtype=False)


def test_a_users_table_is_not_overwritten(tmp_path):
    (tmp_path / "cohort.tsv").write_text("mine")
    with pytest.raises(InputError, match=r"cohort\.tsv"):
        jumpseq("simulate", "-o", tmp_path)
    assert [path.read_text() for path in tmp_path.iterdir()] == ["mine"]
