"""The independent judge: true time, pvlib's SPA and the rig's true pose, never what the firmware believes."""
