import numpy as np

from jumpseq.report.axis import GenomeAxis
from jumpseq.report.levels import event_frequency, segment_levels


def test_chromosomes_follow_each_other_without_overlap(results):
    axis = GenomeAxis.of(results.background)
    assert (axis.left[1:] > axis.right[:-1]).all()
    np.testing.assert_array_equal(
        axis.place(results.background["chrom"].values, results.background["pos"]), axis.probe_x
    )
    assert np.isnan(axis.place(["chr9"], [1])).all()


def test_frequencies_count_the_planted_carriers(results):
    axis = GenomeAxis.of(results.background)
    for kind, probes, expected in (("gain", slice(100, 250), 50), ("loss", slice(600, 800), 100 / 6)):
        x, percent = event_frequency(results, axis, kind)
        truth = np.zeros(len(axis.probe_x))
        truth[probes] = expected
        np.testing.assert_allclose(np.append(0, percent)[np.searchsorted(x, axis.probe_x, "right")], truth)


def test_a_segment_has_the_state_of_its_event(results):
    levels = segment_levels(results, GenomeAxis.of(results.background))
    np.testing.assert_array_equal(levels.state, np.round(levels.mean))
    assert levels.sample[levels.state != 0].tolist() == [0, 1, 2, 3]
