"""Rank the methods on a known truth, or on the totals alone."""

from .scores import SWEEP, Comparison, Score
from .trials import compare_by_merging, compare_methods

__all__ = ["SWEEP", "Comparison", "Score", "compare_by_merging", "compare_methods"]
