"""Other tools, which fly the same burns."""
