"""Parameters in reusable groups, each with its early checks. Nothing here needs numpy."""
