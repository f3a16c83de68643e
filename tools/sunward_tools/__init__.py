"""The `sunward` command: a module a subcommand, and what they share."""
