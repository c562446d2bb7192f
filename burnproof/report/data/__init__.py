"""What Python users get as arrays and tables."""
