"""What the values mean: parts of a whole, whole numbers, bounded rates, signed totals and times."""
