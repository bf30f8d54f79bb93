"""`linprog` and `milp`. They do not wait for `scipy.optimize` to load, and use no solver of it."""
