"""Results as sheets, JSON and terminal text."""
