"""Results, written for other tools."""
