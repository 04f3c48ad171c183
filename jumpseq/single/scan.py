"""The local linear search for jumps that JIC, COPS and SOPS share."""

from dataclasses import dataclass
from numbers import Real
from typing import Any

import numpy as np

from jumpseq.errors import InputError
from jumpseq.single.result import Floats, JumpFit
from jumpseq.single.sequence import Sequence, TooShortError
from jumpseq.smoothing.one_sided import EPANECHNIKOV, Indices, JumpDetector, LocalPolynomial

SPACINGS = ("rank", "position")
MIN_WINDOW = 3  # points on each side of a jump: a line through two leaves nothing to average
ROUNDING = 1e-7  # of the range of y: what is smaller is no jump and no noise


@dataclass(frozen=True)
class Search:
    """Where to look. ``bandwidth`` is the reach on each side, as a share of the sequence."""

    bandwidth: float
    separation: float
    search_ends: bool
    taper: float = EPANECHNIKOV

    @property
    def radius(self) -> float:
        """No two candidates lie this close."""
        return self.separation * self.bandwidth


class Design:
    """A sequence on the papers' scale: positions ``t`` within 0 to 1, and values ``y`` of range 1."""

    def __init__(self, sequence: Sequence, spacing: str) -> None:
        if spacing not in SPACINGS:
            raise InputError(f"spacing must be one of {', '.join(SPACINGS)}, not {spacing!r}")
        self.sequence, self.splits = sequence, sequence.splits
        self.t = sequence.ranks if spacing == "rank" else sequence.unit
        self.gaps = (self.t[self.splits - 1] + self.t[self.splits]) / 2
        self.offset, self.scale = float(sequence.y.min()), float(np.ptp(sequence.y)) or 1.0
        self.y = (sequence.y - self.offset) / self.scale

    def locations(self, picks: Indices) -> Floats:
        """The middle of the picked gaps, in the units of ``x``."""
        x, after = self.sequence.x, self.splits[picks]
        return np.minimum((x[after - 1] + x[after]) / 2, np.nextafter(x[after], -np.inf))


class Scan:
    """Jump sizes at the gaps, by one-sided local lines (Xia and Qiu 2015, equation 3), for one series or many.

    ``scores`` are the sizes over their standard deviations, in units of the noise's, and 0 where no jump is sought.
    With even spacing they rank the gaps as the sizes do; elsewhere they keep sparse windows from winning by chance.
    """

    def __init__(self, t: Floats, y: Floats, gaps: Floats, search: Search) -> None:
        detector = JumpDetector(t, gaps, search.bandwidth, taper=search.taper)
        points = np.minimum(detector.left.stop - detector.left.start, detector.right.stop - detector.right.start)
        self.searched = detector.supported & (points >= MIN_WINDOW)
        if not search.search_ends:
            self.searched &= (gaps >= search.bandwidth) & (gaps <= 1 - search.bandwidth)
        self.sizes, self.variance = detector(y), detector.variance
        self.sizes[~(np.abs(self.sizes) > ROUNDING)] = 0.0
        precision = np.where(self.searched, self.variance, np.inf) ** -0.5
        self.scores = (self.sizes.T * precision).T


def require_windows(searched: np.ndarray, method: str, bandwidth: float) -> None:
    if not searched.any():
        raise TooShortError(
            f"{method} finds too few points on the two sides of every position at the bandwidth {bandwidth:.3g}; "
            "choose another bandwidth, or use a longer sequence"
        )


def step_function(n_points: int, splits: Indices, sizes: Floats) -> Floats:
    steps = np.zeros(n_points)
    steps[splits] = sizes
    return np.cumsum(steps)


def fit_jumps(design: Design, scan: Scan, smoother: LocalPolynomial, picks: Indices, **description: Any) -> JumpFit:
    """Remove the picked jumps, smooth what is left, and put them back (Xia and Qiu 2015, equation 6)."""
    picks = np.sort(picks)
    steps = step_function(len(design.y), design.splits[picks], scan.sizes[picks])
    fitted = smoother(design.y - steps) + steps
    freedom = len(fitted) - 2 * smoother.leverage().sum() + smoother.variance.sum() - len(picks)
    noise_variance = np.sum((design.y - fitted) ** 2) / max(freedom, 1.0)
    return JumpFit(
        locations=design.locations(picks),
        sizes=design.scale * scan.sizes[picks],
        standard_errors=design.scale * np.sqrt(noise_variance * scan.variance[picks]),
        x=design.sequence.x,
        fitted=design.offset + design.scale * fitted,
        **description,
    )


def check_number(name: str, value: object, low: float, high: float, wording: str) -> None:
    """Refuse all but a number strictly between ``low`` and ``high``."""
    if isinstance(value, bool) or not (isinstance(value, Real) and low < float(value) < high):
        raise InputError(f"{name} must be {wording}, not {value!r}")


def check_search(bandwidth: float | None, separation: float, max_jumps: int | None) -> None:
    if bandwidth is not None:
        check_number("bandwidth", bandwidth, 0, 0.5, "a share of the sequence between 0 and 0.5")
    check_number("separation", separation, 0, np.inf, "a number of bandwidths above 0")
    if max_jumps is not None:
        check_count("max_jumps", max_jumps, 0)


def check_count(name: str, value: object, least: int) -> None:
    if isinstance(value, bool) or not (isinstance(value, int | np.integer) and value >= least):
        raise InputError(f"{name} must be a whole number of at least {least}, not {value!r}")
