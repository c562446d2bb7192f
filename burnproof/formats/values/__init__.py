"""Everything that people type is checked here, and converted to km, s, rad and kg."""
