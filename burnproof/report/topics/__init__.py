"""What is said of a flight, a file to each topic. The terminal, the page, the figures and the JSON share it."""
