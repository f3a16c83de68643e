"""The `sunward` command: one file a subcommand."""
