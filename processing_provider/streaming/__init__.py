"""Kernel regression on a table of zone, time and value, which a later run can resume."""
