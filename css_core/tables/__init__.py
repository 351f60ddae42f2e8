"""Tables as people save them. Only ``numbers``, ``totals`` and ``table`` need numpy."""
