"""Inventory control: a forecast, a safety stock and an order (after Gömböcz, Kelle and Sebő, 1983).

The file is CSV, with a header, and a row for each past period with its demand in the last column.
"""

import argparse
import csv
import math
import re
from itertools import product
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure
from scipy import optimize, special, stats

GRID = np.arange(0, 1.01, 0.125)
MODELS = {"level": (0, 0), "trend": (1, 0), "season": (0, 1), "both": (1, 1)}


def smoothed(y: np.ndarray, p: int, alpha: float, beta: float, gamma: float | None) -> np.ndarray:
    """Return Holt and Winters's forecasts of the periods from p on, and of the next one."""
    level, trend, forecasts = y[:p].mean(), 0.0, []
    season = [0.0] * p if gamma is None else list(y[:p] - level)
    for t in range(p, len(y) + 1):
        forecasts.append(level + trend + season[t % p])
        error = y[t] - forecasts[-1] if t < len(y) else 0.0
        level, trend = level + trend + alpha * error, trend + beta * error
        season[t % p] += (gamma or 0.0) * error
    return np.array(forecasts)


def fitted(y: np.ndarray, p: int, name: str) -> tuple[float, np.ndarray]:
    """Return N ln(SSE / N) + 2k for the model's best k weights on a grid, and its forecasts."""
    has_trend, has_season = MODELS[name]
    weights = product(GRID, GRID if has_trend else [0.0], GRID if has_season else [None])
    best = min(
        (smoothed(y, p, *each) for each in weights), key=lambda f: np.sum((y[p:] - f[:-1]) ** 2)
    )
    mean_square = max(np.mean((y[p:] - best[:-1]) ** 2), 1e-300)
    return (len(y) - p) * math.log(mean_square) + 2 * (1 + has_trend + has_season), best


def prekopa_share(risk: float, n: int, s: float = 0.0) -> float:
    """d = √(ln(1/ε) / (2n(1 - ns²))): the safety stock as a share of the demand, roughly."""
    return math.sqrt(-math.log(risk) / (2 * n * (1 - n * s * s))) if n * s * s < 1 else math.inf


def exact_share(risk: float, n: int, s: float = 0.0) -> float:
    """The demand is a normal a times the forecast, and n equal lots come at random times."""
    deviations = np.linspace(-7, 7, 4001)
    a, j = np.maximum(1 + s * deviations, 1e-9)[:, None], np.arange(n)

    def shortage(d: float) -> float:
        z = np.minimum((d + j / n) / a, 1.0)
        risks = (d / a / z * stats.binom.pmf(j, n, z)).sum(axis=1)
        return (
            np.average(np.where(a[:, 0] > 1 + d, 1.0, risks), weights=stats.norm.pdf(deviations))
            - risk
        )

    return optimize.brentq(shortage, 1e-9, a.max() + 1)


def wiener_stock(risk: float, mu: float, s: float, T: float) -> float:
    """Demand less deliveries has the drift μ and the variance s²t. Return its peak's quantile."""
    spread = s * math.sqrt(T)

    def excess(M: float) -> float:
        mirrored = 2 * mu * M / s**2 + special.log_ndtr((-M - mu * T) / spread)
        return special.ndtr((M - mu * T) / spread) - math.exp(mirrored) - (1 - risk)

    return optimize.brentq(excess, 0, abs(mu) * T + 40 * spread)


def demands(path: Path) -> np.ndarray:
    """The last line shows the separator. What might be read in two ways is refused."""
    lines = [line for line in path.read_text("utf-8-sig").splitlines() if line.strip(" ,;\t")]
    separator = next((mark for mark in ";\t" if mark in "".join(lines[-1:])), ",")
    rows = [[cell.strip() for cell in row] for row in csv.reader(lines, delimiter=separator)]
    first = next((k for k, row in enumerate(rows) if row[-1][:1].isdigit()), 0)
    header = rows[first - 1] if first else ["demand"]
    if not first and any(len(row) > 1 for row in rows):
        raise ValueError("the demands need a header that names them in words")
    for row in rows[first:]:
        if len(row) != len(header):
            raise ValueError(f"the row {row} does not fit the header; is a comma a decimal point?")
        if re.fullmatch(r"[1-9]\d{0,2}[.,]\d{3}", row[-1]) and (separator != "," or "," in row[-1]):
            raise ValueError(f"{row[-1]} may be a decimal or thousands")
        if re.match(r"(?i)(grand )?(total|sum|average|mean)\b", row[0]):
            raise ValueError(f"the row {row[0]!r} is no period")
    return np.array([row[-1].replace(",", ".") for row in rows[first:]], float)


def parsed_arguments() -> tuple[argparse.Namespace, np.ndarray]:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file", nargs="?", default=Path(__file__).parent / "data/demand.csv")
    parser.add_argument("--season", type=int, default=4, help="its length in periods")
    parser.add_argument("--risk", type=float, default=0.05, help="of a shortage in the next period")
    parser.add_argument("--deliveries", type=int, default=10, help="in a period, at random times")
    parser.add_argument("--certain", type=float, default=1, help="the share of a delivery that is")
    parser.add_argument("--flow", type=float, help="the deviation of a steady supply, for a period")
    parser.add_argument("--stock", type=float, default=0, help="expected as the next period begins")
    parser.add_argument("--lot", type=float, default=1, help="orders are multiples of it")
    parser.add_argument("--plot", default="inventory.png")
    given = parser.parse_args()
    try:
        y = demands(Path(given.file))
    except (OSError, ValueError) as error:
        parser.error(f"{given.file}: {error}")
    if min(given.season, given.deliveries, given.lot, given.risk, 1 - given.risk) <= 0:
        parser.error(
            "the season, the deliveries and the lot must be positive, and the risk below 1"
        )
    if not 0 <= given.certain <= 1:
        parser.error("the share that is certain lies between 0 and 1")
    if not Path(given.plot).parent.is_dir():
        parser.error(f"there is no folder for {given.plot}")
    if len(y) < given.season + 2 or not np.isfinite(y).all():
        parser.error(f"{given.file} needs the demands of at least {given.season + 2} periods")
    return given, y


def main() -> None:
    given, y = parsed_arguments()
    fits = {name: fitted(y, given.season, name) for name in MODELS}
    print(f"{'model':8}{'criterion':>11}{'forecast':>11}")
    for name, (criterion, forecasts) in fits.items():
        print(f"{name:8}{criterion:11.2f}{forecasts[-1]:11.2f}")
    chosen = min(fits, key=lambda name: fits[name][0])
    forecasts = fits[chosen][1]
    demand, error = (
        max(forecasts[-1], 1e-9),
        np.sqrt(np.mean((y[given.season :] - forecasts[:-1]) ** 2)),
    )
    if given.flow:
        safety = wiener_stock(given.risk, 0.0, math.hypot(given.flow, error), 1.0)
        print(f"\nThe model '{chosen}' fits best. Supply and demand are taken as Wiener processes.")
    else:
        setting = given.risk, given.deliveries, error / demand
        scale = demand * math.hypot(1, 1 - given.certain)
        safety, rough = scale * exact_share(*setting), scale * prekopa_share(*setting)
        print(
            f"\nThe model '{chosen}' fits best. Prékopa's formula would hold {rough:.2f} in stock."
        )
    order = given.lot * math.ceil(max(demand + safety - given.stock, 0) / given.lot - 1e-9)
    print(f"The forecast is {demand:.2f} and the safety stock {safety:.2f}, so order {order:g}.")

    figure = Figure(layout="constrained")
    panel = figure.add_subplot(xlabel="period", ylabel="demand", title=f"Order {order:g}")
    panel.plot(range(1, len(y) + 1), y, "o-", label="demand")
    panel.plot(range(given.season + 1, len(y) + 2), forecasts, "s--", label=f"forecast ({chosen})")
    panel.vlines(len(y) + 1, demand, demand + safety, "C2", linewidth=5, label="safety stock")
    panel.legend()
    figure.savefig(given.plot)


if __name__ == "__main__":
    main()
