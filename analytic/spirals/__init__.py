"""Low thrust, averaged over each revolution."""
