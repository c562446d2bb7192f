"""`validate`: it runs published cases through the budgets and the API, and then the other suites."""
