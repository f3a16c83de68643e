"""From light to kilowatt-hours: what panels make, what a tracker uses, and what the difference is worth."""
