"""Results, as people and programs read them. Nothing is flown here."""
