"""Bagging Voronoi Treelet Analysis. Private: import from ``css_core``."""
