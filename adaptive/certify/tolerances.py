"""The tolerances of the floating-point checks. docs/verdicts.md gives the reasons for them."""

TOLERANCE = 1e-7  # relative to the bound, cost or objective concerned, or to 1 if that is larger
ROUNDING = 1e-13  # relative to the magnitudes in a sum; what solving for its terms may lose
CANCELLED = ROUNDING / 2  # likewise; what is left below this share counts as 0
CLEAN = 2e-15  # likewise; a larger violation is no mere rounding
# The most by which a float sum differs from that of the decimals, over its terms' magnitudes:
# half a unit in the last place for each factor, for the product and for the total.
UNCERTAINTY = 4.5e-16
NEAR = 1e6  # beyond it, a bound would blow up a gain that is mere rounding
FAR_NOISE = 5e-13  # of the largest cost: a smaller gain is not followed to a far bound
