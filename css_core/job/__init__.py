"""A job's data, checked and lined up on its pieces. Private: import from ``css_core``."""
