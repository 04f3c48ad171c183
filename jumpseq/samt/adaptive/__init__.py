"""The default method, which learns the background from the cohort. docs/methods.md describes it."""

from jumpseq.samt.adaptive.model import learn
from jumpseq.samt.adaptive.searching import search

__all__ = ["learn", "search"]
