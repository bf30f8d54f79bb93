"""`--exact` for integer models: a search in floats, each of whose conclusions is proven exactly.

It follows Cook, Koch, Steffy and Wolter (2013). Floats only propose multipliers, and `system`
works out what they prove.
"""
