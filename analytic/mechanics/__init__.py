"""Textbook formulas and conics. The works that they cite are listed in docs/methods/references.md."""
