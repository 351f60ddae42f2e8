"""From results to rasters, layers, styles and reports."""
