"""What each kind of algorithm writes, by way of ``drawing``, ``reports`` and ``placing``."""
