"""The one-sided local polynomial detectors M0 to M3 (Zhang, Su and Qiu 2009)."""

from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from jumpseq.single.local_polynomial_bootstrap import ALPHAS, Bootstrap, bandwidth_grid
from jumpseq.single.local_polynomial_detector import Detector
from jumpseq.single.local_polynomial_ladder import climb, ladder, smooth_pieces
from jumpseq.single.result import JumpFit
from jumpseq.single.scan import Design
from jumpseq.single.sequence import make_sequence
from jumpseq.smoothing.differences import difference_sd


def local_polynomial(
    x: ArrayLike,
    y: ArrayLike,
    *,
    degree: int = 0,
    procedure: Literal["adaptive", "published"] = "adaptive",
    alpha: float | None = None,
) -> JumpFit:
    """Find jumps where polynomials fitted to the left and to the right disagree."""
    sequence = make_sequence(x, y, method="local-polynomial", min_points=2 * (degree + 3))
    if procedure == "published":
        design = Design(sequence, "position")
        bootstrap = Bootstrap(design, degree, None, None)
        detectors = [Detector(design, h, degree) for h in bandwidth_grid(len(sequence), degree)]
        settings = [s for d in detectors for s in bootstrap.settings(d, list(ALPHAS))]
        best, width, _ = bootstrap.choose(settings, 50, 0)
        return JumpFit(
            method="local-polynomial",
            locations=sequence.x[0] + sequence.extent * best.locations,
            sizes=design.scale * best.sizes,
            x=sequence.x,
            fitted=design.offset + design.scale * bootstrap.curve(best, width),
            criterion=best.detector.difference(design.y),
            criterion_at=sequence.x[0] + sequence.extent * best.detector.at,
            settings={"bandwidth": best.detector.bandwidth, "alpha": best.alpha},
        )
    design = Design(sequence, "rank")
    bandwidths = ladder(len(sequence), degree)
    noise_sd = float(difference_sd(design.y[:, None], order=degree + 1, clip=True)[0])
    alpha = alpha or 0.02 / len(sequence)
    pieces, scores = climb(design, bandwidths, degree, alpha, noise_sd, 2 * len(sequence) / 3)
    fitted, variance, width = smooth_pieces(pieces, bandwidths[::-2], degree)
    sizes, variances = pieces.jump_sizes(design.y, width, degree)
    return JumpFit(
        method="local-polynomial",
        locations=design.locations(pieces.picks),
        sizes=design.scale * sizes,
        standard_errors=design.scale * np.sqrt(variance * variances),
        x=sequence.x,
        fitted=design.offset + design.scale * fitted,
        criterion=scores,
        criterion_at=design.locations(np.arange(len(scores))),
        settings={"degree": degree, "procedure": procedure, "alpha": alpha},
    )
