"""P-values that allow for the search. Each place between two probes is one hypothesis of the BH procedure."""

import numpy as np

from jumpseq.samt.adaptive.fit import Fit
from jumpseq.samt.adaptive.mixture import OWN_DOF
from jumpseq.samt.adaptive.partners import log_length_prior
from jumpseq.samt.adaptive.profile_test import ALONE, EVENT, GIVEN_PARTNER, Tests, contrasts, sample_tests
from jumpseq.samt.combine import sim, wald_sum

# Under the null a place's Bayes factor B has mean 1, so P(B > x) < 1 / x. Most of that mean lies far out in the
# tail, and the chance is a small part of the bound. benchmarks/calibration.py measures it.
TAIL_FACTOR = 0.08


def jump_p_values(fit: Fit, places: np.ndarray, combine: str, weight: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Each jump's statistic and log p-value."""
    if combine == "auto":
        evidence = fit.jumps.evidence[places]
        return evidence, np.minimum(np.log(TAIL_FACTOR) - evidence, 0)
    pooled = np.array([_sum_test(fit, place, combine, weight) for place in places.tolist()]).reshape(-1, 2)
    return pooled[:, 0], pooled[:, 1]


def _sum_test(fit: Fit, place: int, combine: str, weight: np.ndarray) -> tuple[float, float]:
    """The paper's pooled test of the step, or of its event, with Bonferroni's allowance for the choice."""
    partner = int(fit.jumps.partner[place]) * bool(fit.jumps.active[fit.jumps.partner[place]])
    contrast = contrasts(fit.rows, fit.steps, len(weight), place, partner, place)
    wald = np.column_stack(
        [_independent_wald(sample_tests(fit.cohort, kind), fit.cohort.null_dof) for kind in contrast]
    )
    statistic, log_p = (sim if combine == "sim" else wald_sum)(wald, weight)
    if not partner:
        return statistic[ALONE], log_p[ALONE]
    # The event stands for this end only if the end shows by itself as well, and its partner was chosen too.
    as_event = max(log_p[EVENT] - log_length_prior(abs(place - partner)), 2 * log_p[GIVEN_PARTNER])
    as_step = max(log_p[GIVEN_PARTNER], min(log_p[ALONE], log_p[GIVEN_PARTNER] + np.log(abs(place - partner))))
    return statistic[EVENT if as_event < as_step else GIVEN_PARTNER], min(np.log(2) + min(as_event, as_step), 0.0)


def _independent_wald(tests: Tests, common_dof: float) -> np.ndarray:
    """Whiten the tests across samples, and shrink them for the uncertain noise level by Bartlett's approximation."""
    directions, size, _ = np.linalg.svd(tests.exposure, full_matrices=False)
    z = tests.z - directions @ ((1 - 1 / np.sqrt(1 + size**2)) * (directions.T @ tests.z))
    wald = (OWN_DOF - 0.5) * np.log1p(z**2 / OWN_DOF)
    total = wald.sum() + 1e-12
    wald *= (common_dof + np.count_nonzero(tests.root_precision) / 2 - 1) * np.log1p(total / common_dof) / total
    return np.where(tests.root_precision > 0, wald, np.nan)
