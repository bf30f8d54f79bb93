"""Iterations and time against the size of a family's models."""

from collections.abc import Mapping, Sequence

from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from adaptive.bench.growth import Round
from adaptive.cli.render.plots.canvas import panels


def growth_figure(family: str, rounds: Sequence[Round], titles: Mapping[str, str]) -> Figure:
    """Lines join right answers only. A run that was stopped or wrong is a cross."""
    figure, axes = panels(2)
    figure.suptitle(family)
    for panel, quantity in zip(axes, ("iterations", "seconds"), strict=True):
        for k, name in enumerate(rounds[0].trials):
            runs = [(r.n, getattr(r.trials[name], quantity), r.trials[name].right) for r in rounds]
            right = [value if is_right else float("nan") for _, value, is_right in runs]
            panel.plot([r.n for r in rounds], right, "-o", color=f"C{k}", ms=3, label=titles[name])
            if others := [(n, value) for n, value, ok in runs if not ok and value is not None]:
                panel.plot(*zip(*others, strict=True), "x", color=f"C{k}")
        panel.set(xlabel="n", ylabel=quantity)
        panel.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    # Presolve can leave no iteration at all, which a logarithm would hide.
    axes[0].set_yscale("symlog", linthresh=1, linscale=0.3)
    axes[0].set_ylim(bottom=0)
    axes[1].set_yscale("log")
    axes[0].plot([], [], "x", color="black", label="stopped or wrong")
    axes[0].legend()
    return figure
