"""Results for people: sentences and tables for the terminal, and the same with charts as one HTML page."""
