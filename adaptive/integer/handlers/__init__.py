"""The conditions that an LP does not hold: integrality, disjunctions and rows left out."""
