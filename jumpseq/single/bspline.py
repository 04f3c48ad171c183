"""JDBS-I and JDBS-II: jump detection by B-splines (Liu, Wang, Du, Lin and Gao 2017)."""

from collections.abc import Callable
from functools import partial
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtri

from jumpseq.single.bspline_basis import SplineBasis, make_basis, published_knot_counts
from jumpseq.single.bspline_search import JumpSearch
from jumpseq.single.result import Floats, JumpFit
from jumpseq.single.sequence import Sequence, make_sequence
from jumpseq.smoothing.differences import difference_sd

_FINEST_INTERVAL = 16  # points between knots; with fewer, the spline itself follows a jump
_MIN_POINTS = 3


def bspline(
    x: ArrayLike,
    y: ArrayLike,
    *,
    variant: Literal["I", "II"] = "II",
    procedure: Literal["adaptive", "published"] = "adaptive",
    degree: int | None = None,
    n_knots: int | None = None,
    alpha: float | None = None,
    neighbourhood: float = 1.0,
    noise_sd: float | None = None,
    confidence: float = 0.95,
) -> JumpFit:
    """Find jumps where breaking a least-squares spline lowers its residual sum of squares the most."""
    published = procedure == "published"
    if degree is None:
        degree = 2 if published else 1
    sequence = make_sequence(x, y, method="bspline", min_points=2 * (degree + 2))
    if noise_sd is None:
        noise_sd = float(difference_sd(sequence.y[:, None], clip=not published)[0])
    if alpha is None:
        alpha = (1.0 if published else 0.05) / len(sequence)
    centre = float(sequence.y[len(sequence) // 2])
    scaled = (sequence.y - centre) / (noise_sd or 1.0)
    search_in = partial(
        JumpSearch,
        sequence,
        scaled,
        variant=variant,
        alpha=alpha,
        neighbourhood=neighbourhood,
        min_points=1 if published else _MIN_POINTS,
    )
    run = _search_as_published if published else _search_fine_to_coarse
    search, basis, cuts = run(sequence, scaled, search_in, degree, n_knots)

    fitted, variance = basis.fit(scaled, cuts)
    fitted = centre + noise_sd * fitted
    residual_sd = np.sqrt(np.sum((sequence.y - fitted) ** 2) / max(len(sequence) - variance.sum(), 1.0))
    margin = ndtri((1 + confidence) / 2) * residual_sd * np.sqrt(variance)
    after = np.array(cuts, dtype=np.intp)
    return JumpFit(
        method="bspline",
        locations=(sequence.x[after - 1] + sequence.x[after]) / 2,
        sizes=fitted[after] - fitted[after - 1],
        standard_errors=residual_sd * np.sqrt(variance[after] + variance[after - 1]),
        x=sequence.x,
        fitted=fitted,
        lower=fitted - margin,
        upper=fitted + margin,
        criterion=search.drss(0, len(sequence))[sequence.splits],
        criterion_at=(sequence.x[sequence.splits - 1] + sequence.x[sequence.splits]) / 2,
        settings={
            "variant": variant,
            "procedure": procedure,
            "degree": basis.degree,
            "n_knots": basis.n_knots,
            "alpha": alpha,
            "neighbourhood": neighbourhood,
            "noise_sd": noise_sd,
            "confidence": confidence,
        },
    )


def _search_as_published(
    sequence: Sequence, y: Floats, search_in: Callable[[SplineBasis], JumpSearch], degree: int, n_knots: int | None
) -> tuple[JumpSearch, SplineBasis, list[int]]:
    counts = published_knot_counts(len(sequence.splits) + 1, degree) if n_knots is None else [n_knots]
    bases = (make_basis(sequence, degree, count, quantiles=False) for count in counts)
    search = search_in(min(bases, key=lambda basis: basis.bic(y, [])))
    return search, search.basis, search.add_jumps([], stop_near_jump=True)


def _search_fine_to_coarse(
    sequence: Sequence, y: Floats, search_in: Callable[[SplineBasis], JumpSearch], degree: int, n_knots: int | None
) -> tuple[JumpSearch, SplineBasis, list[int]]:
    """Close knots reveal short events, and distant knots small jumps. Each basis starts from the last one's jumps."""
    cuts: list[int] = []
    best = None
    for shape in _shapes(len(sequence.splits) + 1, degree) if n_knots is None else [(degree, n_knots)]:
        search = search_in(make_basis(sequence, *shape, quantiles=True))
        cuts = search.review_jumps(cuts)
        extended = search.add_jumps(cuts, stop_near_jump=False)
        if extended != cuts:
            cuts = search.review_jumps(extended)
        bic = search.basis.bic(y, cuts)
        if best is None or bic <= best[0]:
            best = bic, search, cuts
    assert best is not None
    return best[1], best[1].basis, best[2]


def _shapes(n_points: int, degree: int) -> list[tuple[int, int]]:
    """Degrees and numbers of knots, from the most supple spline down to a constant."""
    shapes = []
    intervals = n_points / _FINEST_INTERVAL
    while degree > 0 and intervals >= 1.5:
        shapes.append((degree, round(intervals) - 1))
        intervals /= 2
    return shapes + [(lower, 0) for lower in range(degree, -1, -1)]
