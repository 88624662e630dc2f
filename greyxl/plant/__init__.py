"""The steam and power plant."""
