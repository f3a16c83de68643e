"""One file for each kind of sensor. A board loads only those that its config names."""
