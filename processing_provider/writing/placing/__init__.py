"""Getting files and tables into place: whole or not at all, and checked."""
