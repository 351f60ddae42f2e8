"""Names and defaults that a front end needs before numpy or scipy is loaded."""

MODELS = ("auto", "additive", "pycnophylactic", "tension", "multiplicative", "square_root")
SOLVERS = ("admm", "osqp")
TOLERANCE = 1e-3
MAX_ITERATIONS = 500

FORGETTING = 0.5
DICTIONARY_SIZE = 2500
QUANTITIES = ("total", "mean", "signed")
OVERLAPS = ("detect", "inside", "separate")
