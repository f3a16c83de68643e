"""What fixed surfaces and perfect trackers would collect at a site. No firmware runs."""
