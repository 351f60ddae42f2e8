"""Area-to-point kernel regression. Private: import from ``css_core``."""
