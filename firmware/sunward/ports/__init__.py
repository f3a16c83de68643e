"""The only code that knows which chip this is."""
