"""What a front end needs beyond the public API. It may change with any release."""
