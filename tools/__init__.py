"""Scripts behind the Makefile. None of them is shipped."""
