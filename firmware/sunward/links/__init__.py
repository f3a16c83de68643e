"""Front ends over the command table."""
