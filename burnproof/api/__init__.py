"""Mission, and a file to each verb with its result."""
