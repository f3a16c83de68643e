"""Motor drives: one file each, behind the interface in `base`."""
