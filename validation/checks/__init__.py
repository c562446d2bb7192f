"""Each check compares one measurement of the flight with what was predicted, promised or allowed."""
