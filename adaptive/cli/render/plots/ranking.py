"""The scores of a ranking, as bars."""

from matplotlib.figure import Figure

from adaptive.cli.render.plots.canvas import LITERAL, label, panels
from adaptive.ranking.driver import Ranking

_MOST_BARS = 40


def ranking_figure(title: str, found: Ranking) -> Figure:
    """The classes take two colours in turn."""
    bars = [(name, k) for k, members in enumerate(found.ranking) for name in members][:_MOST_BARS]
    figure, [panel] = panels(1)
    figure.set_figheight(max(3.0, 1.2 + 0.25 * len(bars)))
    scores = [found.scores[name] for name, _ in bars]
    drawn = panel.barh(range(len(bars)), scores, color=[f"C{9 * (k % 2)}" for _, k in bars])
    panel.bar_label(drawn, fmt="%.3g", padding=3)
    panel.set_yticks(range(len(bars)), [label(name) for name, _ in bars], **LITERAL)
    panel.invert_yaxis()
    panel.margins(x=0.15)
    panel.set(xlabel="score", axisbelow=True)
    cut = f", the best {len(bars)} of {len(found.scores):,}" * (len(found.scores) > len(bars))
    figure.suptitle(f"{label(title)}: {found.method}{cut}", **LITERAL)
    return figure
