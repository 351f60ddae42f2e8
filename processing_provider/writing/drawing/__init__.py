"""Drawing results as rasters and features, with their colours and styles."""
