"""The ranking of a list of alternatives by several criteria (Černý and Glückaufová, 1983)."""
