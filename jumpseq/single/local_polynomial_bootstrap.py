"""Choose the bandwidth and the level of M_p by the bootstrap (Zhang, Su and Qiu 2009, section 4)."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy.special import ndtri

from jumpseq.jit import kernel
from jumpseq.single.local_polynomial_detector import Detector
from jumpseq.single.scan import Design, step_function
from jumpseq.smoothing.differences import difference_sd
from jumpseq.smoothing.one_sided import Floats, Indices, LocalPolynomial

ALPHAS = (1e-2, 1e-3, 1e-4, 1e-6, 1e-9, 1e-15)
_N_BANDWIDTHS = 10
_WIDEST = 0.25
_CURVE_BANDWIDTHS = (0.025, 0.06, 0.15)
_BATCH = 10  # pseudo-samples between checks of whether a setting can still win


def bandwidth_grid(n_points: int, degree: int) -> list[float]:
    """From windows of two points more than the degree, to a quarter of the sequence."""
    narrowest = (degree + 2) / n_points
    return np.unique(np.geomspace(narrowest, max(_WIDEST, narrowest), _N_BANDWIDTHS)).tolist()


@dataclass(frozen=True)
class Setting:
    """A bandwidth and a level, and the jumps that they find."""

    detector: Detector
    alpha: float
    locations: Floats
    sizes: Floats
    variances: Floats


class Bootstrap:
    """Every setting is tried on the same resampled indices, so that chance does not choose between them."""

    def __init__(self, design: Design, degree: int, noise_sd: float | None, n_jumps: int | None) -> None:
        self._design, self._degree, self._noise_sd, self._n_jumps = design, degree, noise_sd, n_jumps
        fewest = 3 / len(design.y)
        widths = sorted({max(width, fewest) for width in _CURVE_BANDWIDTHS})
        self.smoothers = {width: LocalPolynomial(design.t, design.t, width, side="both") for width in widths}

    def noise_sd(self, series: Floats) -> Floats:
        """Of each column, from differences that cancel what the detector cancels, and at least a slope."""
        if self._noise_sd is not None:
            return np.full(series.shape[1], self._noise_sd)
        return difference_sd(series, order=max(self._degree, 1) + 1, clip=True)

    def settings(self, detector: Detector, alphas: list[float]) -> Iterator[Setting]:
        y = self._design.y
        scores, sizes = detector.scores(y, self.noise_sd(y[:, None])), detector.difference(y)
        for alpha in alphas:
            locations = detector.find(scores, -ndtri(alpha / 2), self._n_jumps)
            nearest = detector.nearest(locations)
            yield Setting(detector, alpha, locations, sizes[nearest], detector.sd[nearest] ** 2)

    def curve(self, setting: Setting, width: float) -> Floats:
        """Step 1: take out the jumps, smooth what is left by local lines, and put them back."""
        t, y = self._design.t, self._design.y
        steps = step_function(len(y), np.searchsorted(t, setting.locations, side="right"), setting.sizes)
        return self.smoothers[width](y - steps) + steps

    def distance(self, setting: Setting, width: float, draws: Indices, give_up: float) -> float:
        """Steps 2 and 3: the mean Hausdorff distance to the jumps of pseudo-samples, one for each row of ``draws``.

        It is infinite as soon as it must reach ``give_up``.
        """
        detector, threshold = setting.detector, -ndtri(setting.alpha / 2)
        curve = self.curve(setting, width)
        residuals, total = self._design.y - curve, 0.0
        for start in range(0, len(draws), _BATCH):
            series = (curve + residuals[draws[start : start + _BATCH]]).T
            for scores in np.ascontiguousarray(detector.scores(series, self.noise_sd(series)).T):
                total += hausdorff(setting.locations, detector.find(scores, threshold, self._n_jumps))
            if total / len(draws) >= give_up:
                return np.inf
        return total / len(draws)

    def choose(self, settings: list[Setting], n_bootstrap: int, seed: int) -> tuple[Setting, float, float]:
        """Step 4: the best setting, the bandwidth of its curve, and its distance.

        Finding nothing is always stable, so it wins only if no setting finds a jump.
        """
        n_points = len(self._design.y)
        draws = np.random.default_rng(seed).integers(n_points, size=(n_bootstrap, n_points), dtype=np.int32)
        best = settings[0], max(self.smoothers), np.inf
        for setting in settings:
            for width in self.smoothers if len(setting.locations) else ():
                if (distance := self.distance(setting, width, draws, best[2])) < best[2]:
                    best = setting, width, distance
        return best


@kernel
def hausdorff(first: Floats, second: Floats) -> float:
    """Between two sorted sets within 0 to 1. It is 1, the whole range, if only one of them is empty."""
    if len(first) == 0 or len(second) == 0:
        return 0.0 if len(first) == len(second) else 1.0
    return max(_farthest(first, second), _farthest(second, first))


@kernel
def _farthest(points: Floats, targets: Floats) -> float:
    farthest, k = 0.0, 0
    for point in points:
        while k + 1 < len(targets) and abs(targets[k + 1] - point) <= abs(targets[k] - point):
            k += 1
        farthest = max(farthest, abs(targets[k] - point))
    return farthest
