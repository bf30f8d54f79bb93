"""Importing this registers the solver with Pyomo, as `SolverFactory("adaptive")`."""

import adaptive.interfaces.pyomo.solver  # noqa: F401
