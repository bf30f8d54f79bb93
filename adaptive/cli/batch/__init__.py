"""The work of `adaptive solve` on one file or on many.

`job` solves one file, `parallel` spreads the jobs over processes or a cluster, `threads` gives
each its share of the cores, and `delivery` saves and prints their answers in order. It may use
`cli.render`.
"""
