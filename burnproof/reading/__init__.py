"""The door: everything that people type is checked and converted to km, s, rad and kg here."""
