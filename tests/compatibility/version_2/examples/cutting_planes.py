"""A portfolio under a limit on risk, by cutting planes (Kelley, 1960).

The limit sqrt(x'Sx) <= RISK is convex, but not linear. The LP starts without it. Whenever its
optimum is too risky, the limit's tangent plane at that point becomes a new row.
"""

import numpy as np

import adaptive

ASSETS = ["bonds", "property", "shares", "ventures"]
RETURNS = np.array([0.03, 0.05, 0.08, 0.12])
DEVIATIONS = np.array([0.03, 0.10, 0.18, 0.35])
CORRELATION = 0.3
RISK = 0.10


def main() -> None:
    correlations = np.where(np.eye(len(ASSETS)), 1.0, CORRELATION)
    covariance = correlations * np.outer(DEVIATIONS, DEVIATIONS)
    budget = np.ones((1, len(ASSETS)))
    lp = adaptive.Solver(adaptive.Model(RETURNS, budget, 1, 1, sense="max", column_names=ASSETS))
    cuts = 0
    while True:
        result = lp.solve()
        risk = np.sqrt(result.x @ covariance @ result.x)
        if risk <= RISK + 1e-6:
            break
        # Cuts that no longer bind only slow the LP down, so now and then they go.
        if lp.model.shape[0] > 10:
            is_slack = result.support.rows == 0
            is_slack[0] = False
            lp.delete_rows(is_slack)
        lp.add_rows(covariance @ result.x / risk, upper=RISK)
        cuts += 1

    print(f"After {cuts} cuts the return is {result.objective:.2%}, at a risk of {risk:.2%}:")
    for name, share in zip(ASSETS, result.x, strict=True):
        print(f"{name:>10} {share:6.1%}")


if __name__ == "__main__":
    main()
