"""Meshes, finite elements and penalties. Private: import from ``css_core``."""
