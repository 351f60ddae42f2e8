"""The HTML reports, and their parts."""
