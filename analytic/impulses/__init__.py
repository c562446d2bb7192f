"""Free impulses: any number of them, placed for the least Δv."""
