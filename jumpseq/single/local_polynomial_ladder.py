"""Search with M_p over a ladder of bandwidths, since a chromosome has events of every length."""

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtri, stdtrit

from jumpseq.single.outliers import SHORTEST_EVENT, clip_outliers
from jumpseq.single.scan import ROUNDING, Design
from jumpseq.smoothing.one_sided import Floats, Indices, JumpDetector, LocalPolynomial
from jumpseq.smoothing.peaks import separated_peaks

_FINEST = 4  # points in a window, for each coefficient
_RUNGS = 9
_WINDOWS_FOR_SPREAD = 16  # with fewer in the sequence, the jumps themselves would set the spread
_MEDIAN_SCORE = float(ndtri(0.75))
_APART = 4.0  # more than any window reaches


def ladder(n_points: int, degree: int) -> list[float]:
    """Bandwidths that double, up to the first that spans half the sequence."""
    bandwidths = _FINEST * (degree + 1) * 2.0 ** np.arange(_RUNGS) / n_points
    return bandwidths[: np.searchsorted(bandwidths, 0.5) + 1].tolist()


@dataclass(frozen=True)
class Pieces:
    """A sequence cut at the gaps ``picks``. The pieces are moved apart, so that no window crosses a cut."""

    design: Design
    picks: Indices

    @property
    def cuts(self) -> Indices:
        return self.design.splits[self.picks]

    @property
    def t(self) -> Floats:
        lengths = np.diff(self.cuts, prepend=0, append=len(self.design.t))
        return self.design.t + np.repeat(_APART * np.arange(len(lengths)), lengths)

    def open_gaps(self, margin: int) -> tuple[Indices, Floats]:
        """The gaps with ``margin`` points or more on each side within their piece, and their positions."""
        splits, edges = self.design.splits, np.concatenate(([0], self.cuts, [len(self.design.t)]))
        piece = np.searchsorted(self.cuts, splits)
        gaps = np.flatnonzero(np.minimum(splits - edges[piece], edges[piece + 1] - splits) >= margin)
        return gaps, self.design.gaps[gaps] + _APART * piece[gaps]

    def jump_sizes(self, y: Floats, bandwidth: float, degree: int) -> tuple[Floats, Floats]:
        """M_p at each cut, and its variance for noise of variance one."""
        t, at = self.t, self.design.gaps[self.picks] + _APART * np.arange(len(self.picks))
        left = LocalPolynomial(t, at, bandwidth, side="left", degree=degree)
        right = LocalPolynomial(t, at + _APART, bandwidth, side="right", degree=degree)
        return right(y) - left(y), left.variance + right.variance


def climb(
    design: Design, bandwidths: list[float], degree: int, alpha: float, noise_sd: float, freedom: float
) -> tuple[Pieces, Floats]:
    """The jumps, and each gap's largest score. ``freedom`` is the degrees of freedom of ``noise_sd``."""
    y, threshold = clip_outliers(design.y, noise_sd), -stdtrit(freedom, alpha / 2)
    pieces, largest, spread = Pieces(design, np.zeros(0, np.intp)), np.zeros(len(design.gaps)), 1.0
    for bandwidth in bandwidths:
        t, (gaps, at) = pieces.t, pieces.open_gaps(SHORTEST_EVENT + degree)
        detector = JumpDetector(t, at, bandwidth, degree=degree)
        if not detector.supported.any():
            continue
        sizes = detector(y)
        scores = np.where(detector.supported, np.abs(sizes) / np.sqrt(detector.variance), 0.0)
        scores /= max(noise_sd, ROUNDING)
        if bandwidth * _WINDOWS_FOR_SPREAD <= 1:
            # Waves widen the scores everywhere, and jumps only near themselves.
            spread = max(float(np.median(scores)) / _MEDIAN_SCORE, 1.0)
        scores /= spread
        largest[gaps] = np.maximum(largest[gaps], scores)
        peaks = np.sort(separated_peaks(at, np.where(scores >= threshold, scores, 0.0), bandwidth))
        if len(peaks):
            # A trend raises M_p as a jump does, but leaves the detector of the next degree near zero.
            steep = JumpDetector(t, at[peaks], bandwidth, degree=degree + 1)(y) / sizes[peaks] > 0.5
            pieces = Pieces(design, np.union1d(pieces.picks, gaps[peaks[steep]]))
    return pieces, largest


def smooth_pieces(pieces: Pieces, bandwidths: list[float], degree: int) -> tuple[Floats, float, float]:
    """The curve, the noise variance about it, and its bandwidth, which generalised cross-validation chooses."""
    t, y, fits = pieces.t, pieces.design.y, []
    for bandwidth in bandwidths:
        smoother = LocalPolynomial(t, t, bandwidth, side="both", degree=degree)
        fitted = smoother(y)
        freedom = max(len(y) - smoother.leverage().sum(), 1e-9)
        variance = float(np.sum((y - fitted) ** 2) / freedom)
        fits.append((variance / freedom, fitted, variance, bandwidth))
    return min(fits, key=lambda fit: fit[0])[1:]
