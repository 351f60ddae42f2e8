"""Choosing a model from the totals, and its uncertainty. Private: import from ``css_core``."""
