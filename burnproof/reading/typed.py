"""Marks text from the command line."""


class Typed(str):
    """A value typed on the command line, where a bare number is in km, degrees, seconds, kg or km/s."""
