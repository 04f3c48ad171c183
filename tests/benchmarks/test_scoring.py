import numpy as np
import pandas as pd
import pytest

from benchmarks.scoring import score
from jumpseq import make_cohort

COHORT = make_cohort(np.zeros((2, 100)), pos=10 * np.arange(100))
TRUTH = pd.DataFrame({"sample": ["S1", "S2", "S1"], "chrom": "1", "right_pos": [200, 200, 700], "snr": [2.0, 2.0, 5.0]})


def calls(*rows):
    return pd.DataFrame([(sample, "1", pos) for sample, pos in rows], columns=["sample", "chrom", "right_pos"])


def test_a_true_jump_is_matched_once_within_its_reach_and_in_its_sample():
    found = calls(("S1", 250), ("S1", 190), ("S1", 730), ("S2", 700))
    scores = score(COHORT, TRUTH, found, found)
    assert (scores["sample_fdp"], scores["sample_recall"]) == (3 / 4, 1 / 3)
    assert (scores["cohort_fdp"], scores["cohort_recall"], scores["cohort_f1"]) == (1 / 2, 1, 2 / 3)


def test_a_call_between_probes_is_an_error():
    with pytest.raises(ValueError, match="not the position of a probe"):
        score(COHORT, TRUTH, calls(("S1", 205)), calls())
