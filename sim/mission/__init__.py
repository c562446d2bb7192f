"""What the user asked for, as frozen data. The planner and the judge both read it, and neither can change it."""
