"""The board's own page: a small HTTP server over the command table."""
