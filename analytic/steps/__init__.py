"""The mission's steps, one to a file, and the course that they write into."""
