"""Fewest matches and units."""
