import numpy as np
import pytest

import jumpseq
from jumpseq.report.saving import save_figure


def test_the_overview_names_its_axes_and_samples(results, cohort):
    frequencies, marks, heat_map = jumpseq.plot_overview(results).axes
    assert (frequencies.get_ylabel(), heat_map.get_xlabel()) == ("Samples (%)", "Chromosome")
    assert [label.get_text() for label in heat_map.get_yticklabels()] == list(cohort["sample"].values)
    assert [line[1, 1] for line in marks.collections[0].get_segments()] == [3, 3, 1]
    assert len(heat_map.collections[0].get_paths()) == len(results.segments)


def test_a_sample_is_drawn_before_and_after_the_shared_effects(results, with_shared, cohort):
    before, after = jumpseq.plot_sample(with_shared, cohort, "plain", region="chrX").axes
    shared = with_shared.background["loading"].values @ with_shared.background["shared"].values
    np.testing.assert_array_equal(before.lines[0].get_ydata(), cohort["log2ratio"][5, 800:])
    np.testing.assert_allclose(after.lines[0].get_ydata(), (cohort["log2ratio"] - shared)[5, 800:], atol=1e-6)
    assert after.get_xlabel() == "Position on chromosome X (Mb)"
    assert len(jumpseq.plot_sample(results, cohort, "plain", region="chrX").axes) == 1


def test_a_region_shows_its_carriers_a_non_carrier_and_its_genes(results, cohort):
    *_, first, second, third, other, genes = jumpseq.plot_region(results, cohort, "chr1:5-15Mb").axes
    names = list(cohort["sample"].values)
    assert {panel.get_title("left") for panel in (first, second, third)} == set(names[:3])
    assert other.get_title("left") in names[3:]
    assert [text.get_text() for text in genes.texts] == ["<b>ONE"]


def test_an_unknown_sample_is_refused(results, cohort):
    with pytest.raises(jumpseq.InputError, match="no sample named 'nobody'"):
        jumpseq.plot_sample(results, cohort, "nobody")


@pytest.mark.parametrize(("suffix", "start"), [("png", b"\x89PNG"), ("svg", b"<?xml"), ("PDF", b"%PDF")])
def test_each_format_is_the_same_on_every_run(results, cohort, tmp_path, suffix, start):
    paths = [tmp_path / "new" / f"{name}.{suffix}" for name in "ab"]
    for path in paths:
        assert save_figure(jumpseq.plot_sample(results, cohort, "$\\frac$", region="chrX"), path, 60) == []
    assert paths[0].read_bytes().startswith(start)
    assert paths[0].read_bytes() == paths[1].read_bytes()
    assert sorted((tmp_path / "new").iterdir()) == paths


def test_names_are_text_in_an_svg(results, tmp_path):
    save_figure(jumpseq.plot_overview(results), tmp_path / "overview.svg", 60)
    drawing = (tmp_path / "overview.svg").read_text()
    assert ">$\\frac$</text>" in drawing
    assert ">&lt;script&gt;</text>" in drawing
