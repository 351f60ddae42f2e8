"""Maps too large for memory, solved in tiles. Private: import from ``css_core``."""
