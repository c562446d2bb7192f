"""The mission's steps, one to a file."""
