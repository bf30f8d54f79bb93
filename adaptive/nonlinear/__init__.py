"""`minimax`: the least maximum of smooth functions, by a sequence of LPs (Lukšan, 1983)."""
