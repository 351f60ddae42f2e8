"""The estimators, and what they share. Private: import from ``css_core``."""
