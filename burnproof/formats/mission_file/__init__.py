"""The mission file, in and out."""
