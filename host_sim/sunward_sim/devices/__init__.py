"""Parts that are wired to the board beside the rig: clocks, GPS, sensors and buttons."""
