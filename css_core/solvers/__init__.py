"""ADMM, its projections, and the calls to OSQP. Private: import from ``css_core``."""
