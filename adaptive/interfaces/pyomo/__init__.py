"""Our solver behind Pyomo's `SolverFactory`."""

from adaptive.core.errors import missing_package

try:
    import pyomo.environ  # noqa: F401  # loads the plugins that a model may need
except ModuleNotFoundError as error:
    raise missing_package("pyomo") from error
