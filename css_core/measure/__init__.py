"""Points, lines and polygons, measured exactly on cells. Private: import from ``css_core``."""
