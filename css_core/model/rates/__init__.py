"""Learn the rates of an additive trend from the totals, and how far to trust them."""
