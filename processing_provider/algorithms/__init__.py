"""One thin algorithm per file. They import the engine only when they run."""
