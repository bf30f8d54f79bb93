"""The tree in floats: its root, the LP of its nodes, branching, and conflict analysis."""
