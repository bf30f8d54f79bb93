"""The true verdict on a model as written, from the support that the engine found."""
