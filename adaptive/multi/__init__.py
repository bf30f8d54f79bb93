"""Several objectives and several levels. Inside, every objective is maximised.

`front`, `efficiency`, `stem` and `levels` are the ways in. It may use the folders up to `integer`.
"""
