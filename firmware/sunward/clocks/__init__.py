"""Sources of time: one file each."""
