"""Cutting stock by column generation (Gilmore and Gomory, 1961).

Rolls of one width are cut into narrower pieces. The LP has a row for each ordered width and a
column for each way to cut a roll. There are too many ways to list, so the duals choose the next.
"""

import numpy as np

import adaptive

ROLL = 110
WIDTHS = np.array([20, 45, 50, 55, 75])
DEMAND = np.array([48, 35, 24, 10, 8])


def best_pattern(prices: np.ndarray, widths: np.ndarray, roll: int) -> np.ndarray:
    """Return how many pieces of each width make a roll worth most: a knapsack, by recursion."""
    worth, last = np.zeros(roll + 1), np.full(roll + 1, -1)
    for room in range(widths.min(), roll + 1):
        options = np.where(widths <= room, worth[np.maximum(room - widths, 0)] + prices, -np.inf)
        last[room], worth[room] = options.argmax(), options.max()
    pattern, room = np.zeros(len(widths)), roll
    while last[room] >= 0:
        pattern[last[room]] += 1
        room -= widths[last[room]]
    return pattern


def first_model(widths: np.ndarray, demand: np.ndarray, roll: int) -> adaptive.Model:
    """Begin with the patterns that cut a roll into pieces of a single width."""
    return adaptive.Model(np.ones(len(widths)), np.diag(roll // widths), row_lower=demand)


def main() -> None:
    lp = adaptive.Solver(first_model(WIDTHS, DEMAND, ROLL))
    while True:
        result = lp.solve()
        print(f"{lp.model.shape[1]} patterns: {result.objective:.2f} rolls")
        pattern = best_pattern(result.duals, WIDTHS, ROLL)
        # A roll costs 1, so a pattern helps only if its pieces are worth more.
        if pattern @ result.duals <= 1 + 1e-7:
            break
        lp.add_columns(1, pattern)

    whole = adaptive.solve(lp.model.replace(integer=True))
    print(f"With these patterns, {whole.objective:.0f} whole rolls are enough:")
    for rolls, pattern in zip(whole.x, lp.model.A.toarray().T, strict=True):
        if rolls:
            print(f"{rolls:4.0f} cut into {np.repeat(WIDTHS, pattern.astype(int)).tolist()}")


if __name__ == "__main__":
    main()
