"""Cohorts with known jumps."""

from typing import Any

from jumpseq.simulate.scenarios import SCENARIOS, Scenario

__all__ = ["SCENARIOS", "Scenario", "simulate_cohort"]


def __getattr__(name: str) -> Any:
    """Import the simulator on first use, since `jumpseq --help` needs the scenarios' names alone."""
    if name != "simulate_cohort":
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    from jumpseq.simulate.cohorts import simulate_cohort

    return simulate_cohort
