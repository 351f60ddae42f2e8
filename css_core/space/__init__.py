"""Cells, zones, catchments and exact overlap. Private: import from ``css_core``."""
