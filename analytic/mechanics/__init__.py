"""Textbook formulas and conics."""
