from dataclasses import replace

import numpy as np
import pandas as pd

from jumpseq.report.null import MOST_POINTS, null_quantiles


def with_p_values(results, p_values, n_tests, n_jumps=0):
    candidates = pd.DataFrame({"log10_p": np.log10(p_values), "selected": np.arange(len(p_values)) < n_jumps})
    return replace(results, candidates=candidates, run={**results.run, "n_tests": n_tests})


def test_the_smallest_of_many_null_p_values_lie_on_the_diagonal(results):
    smallest = np.sort(np.random.default_rng(0).random(100_000))[:500]
    _, others = null_quantiles(with_p_values(results, smallest, n_tests=100_000))
    assert others.expected[0] == 5
    assert np.abs(others.observed - others.expected)[50:].max() < 0.15


def test_jumps_do_not_lift_the_other_candidates(results):
    null = np.sort(np.random.default_rng(1).random(2000))
    jumps, others = null_quantiles(with_p_values(results, np.r_[np.full(2000, 1e-50), null], 4000, n_jumps=2000))
    assert (jumps.observed == 50).all()
    assert np.abs(others.observed - others.expected)[50:].max() < 0.1


def test_thinning_keeps_the_smallest_p_values(results):
    p_values = np.sort(np.random.default_rng(2).random(20_000))
    _, others = null_quantiles(with_p_values(results, p_values, 20_000))
    assert len(others.observed) <= MOST_POINTS
    np.testing.assert_allclose(others.observed[:100], -np.log10(p_values[:100]))
