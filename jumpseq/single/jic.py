"""The jump information criterion (Xia and Qiu 2015)."""

import numpy as np
from numpy.typing import ArrayLike

from jumpseq.single.result import JumpFit
from jumpseq.single.scan import Design, Scan, Search, fit_jumps, require_windows
from jumpseq.single.sequence import make_sequence
from jumpseq.smoothing.one_sided import LocalPolynomial
from jumpseq.smoothing.peaks import separated_peaks


def jic(x: ArrayLike, y: ArrayLike) -> JumpFit:
    design = Design(make_sequence(x, y, method="jic", min_points=12), "rank")
    n = len(design.y)
    h = max(0.3 * n**-0.2, 4 / n)
    scan = Scan(design.t, design.y, design.gaps, Search(h, 1, False))
    require_windows(scan.searched, "jic", h)
    picks = separated_peaks(design.gaps, np.abs(scan.scores), h)
    smoother = LocalPolynomial(design.t, design.t, h, side="both")
    sums = smoother.residual_sums(design.y, design.splits[picks], scan.sizes[picks])
    path = n * np.log(sums / n + 1e-14) + np.sqrt(n * h * np.log(n)) * np.r_[0, np.cumsum(0.1 / abs(scan.sizes[picks]))]
    at = np.arange(len(path), dtype=float)
    return fit_jumps(design, scan, smoother, picks[: np.argmin(path)], method="jic", criterion=path, criterion_at=at)
