"""How each step is planned in closed form, one to a file, and the course that the plans are written into."""
