"""A GMAT script, read as a mission. It is parsed and never executed, and what is not known is refused."""
