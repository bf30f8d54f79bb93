"""Branch and bound. Everything below `verdict` minimises."""
