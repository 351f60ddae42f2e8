"""The measurements behind the docs. Run them with ``make bench``."""
