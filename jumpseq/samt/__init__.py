"""Screening and multiple testing: the stages of a cohort call."""
