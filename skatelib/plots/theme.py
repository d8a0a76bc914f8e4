"""The look shared by all figures."""

import io
import math
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import matplotlib
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.rcsetup import cycler
from matplotlib.ticker import FuncFormatter, LogLocator, MaxNLocator, NullFormatter

# Seaborn's "colorblind" palette and "ticks" style, written out because importing seaborn costs
# a light chapter a sixth of its time. A test holds the two together.
COLORS: list[Any] = [
    *("#0173b2", "#de8f05", "#029e73", "#d55e00", "#cc78bc"),
    *("#ca9161", "#fbafe4", "#949494", "#ece133", "#56b4e9"),
]
_SEABORN: dict[Any, Any] = {
    "axes.prop_cycle": cycler(color=COLORS),
    "axes.axisbelow": True,
    "axes.linewidth": 1.25,
    "grid.color": ".8",
    "grid.linewidth": 1,
    "lines.solid_capstyle": "round",
    "patch.edgecolor": "w",
    "patch.force_edgecolor": True,
    **dict.fromkeys(["font.size", "axes.titlesize", "legend.title_fontsize"], 12),
    **dict.fromkeys(["xtick.labelsize", "ytick.labelsize", "legend.fontsize"], 11),
    **dict.fromkeys(["text.color", "axes.edgecolor", "axes.labelcolor"], ".15"),
    **dict.fromkeys(["xtick.color", "ytick.color"], ".15"),
    **dict.fromkeys(["xtick.major.size", "ytick.major.size"], 6),
    **dict.fromkeys(["xtick.minor.size", "ytick.minor.size"], 4),
    **dict.fromkeys(["xtick.major.width", "ytick.major.width"], 1.25),
    **dict.fromkeys(["xtick.minor.width", "ytick.minor.width"], 1),
}
_OURS: dict[Any, Any] = {
    "font.family": "DejaVu Sans",
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.formatter.useoffset": False,
    "legend.frameon": False,
    "savefig.dpi": 160,
    "axes.labelsize": 11.5,
    # Users' names must stay text, even with dollar signs in them.
    "text.parse_math": False,
}
GREY = "#555555"
_SIMULATED = "Uses simulated data"
# Narrow, with large type, so that labels can be read on a phone.
_WIDTH = 6.0
_LETTERS_PER_LINE = 72


def use_theme() -> None:
    """Apply the theme to figures made from now on."""
    matplotlib.rcParams.update(_SEABORN | _OURS)


def panels(
    count: int = 1, columns: int = 2, height: float | None = None, **options: Any
) -> tuple[Figure, list[Axes]]:
    """A page-wide figure with `count` axes in rows of `columns`; `height` is inches per row.

    `options`, such as `sharex`, go to Matplotlib's `subplots`.
    """
    use_theme()
    columns = min(columns, count)
    rows = math.ceil(count / columns)
    height = height or (3.5 if count == 1 else 3.0 if rows == 1 else 2.4)
    figure = Figure(figsize=(_WIDTH, height * rows), layout="constrained")
    axes = list(figure.subplots(rows, columns, squeeze=False, **options).flat)
    for position in range(count, len(axes)):
        axes[position].remove()
        axes[position - columns].tick_params(labelbottom=True)
    return figure, axes[:count]


def ordered_colors(count: int) -> list[Any]:
    """Colours from dark to light, for lines that have an order."""
    return [matplotlib.colormaps["viridis"]((i + 1) / (count + 1)) for i in range(count)]


def outer_legend(figure: Figure, *all_axes: Axes) -> None:
    """One legend for these axes, above the figure where it can cover no data."""
    entries = {
        label: handle
        for axes in all_axes
        for handle, label in zip(*axes.get_legend_handles_labels(), strict=True)
    }
    longest = max(map(len, entries), default=0)
    columns = min(max(_LETTERS_PER_LINE // (longest + 6), 1), 4)
    figure.legend(
        entries.values(), entries, loc="outside upper center", ncols=columns, columnspacing=1.2
    )


def tidy_ticks(figure: Figure) -> None:
    """Label logarithmic axes with plain numbers, and axes named "Year" with whole years."""
    for axes in figure.axes:
        for axis in (axes.xaxis, axes.yaxis):
            if axis.get_scale() == "linear":
                automatic = isinstance(axis.get_major_locator(), MaxNLocator)
                if automatic and axis.get_label_text() == "Year":
                    axis.set_major_locator(MaxNLocator("auto", steps=[1, 2, 5, 10], integer=True))
            elif type(axis.get_major_formatter()).__name__.startswith("LogFormatter"):
                axis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:,.10g}"))
                axis.set_minor_formatter(NullFormatter())
                low, high = sorted(axis.get_view_interval())
                if axis.get_scale() == "log" and high / low < 100:
                    axis.set_major_locator(LogLocator(subs=(1, 2, 5)))


def as_png(figure: Figure, simulated: bool) -> bytes:
    """The finished picture, which says so if it rests on `simulated` data."""
    tidy_ticks(figure)
    if simulated and _SIMULATED not in [text.get_text() for text in figure.texts]:
        figure.text(1, 0, _SIMULATED, ha="right", va="top", color=GREY, style="italic")
    picture = io.BytesIO()
    with _laid_out(figure) as edges:
        figure.savefig(picture, format="png", bbox_inches=edges, metadata={"Software": None})
    return picture.getvalue()


@contextmanager
def _laid_out(figure: Figure) -> Iterator[Any]:
    """The picture's edges. Left to find them, `savefig` would draw everything twice."""
    engine, dpi, settings = figure.get_layout_engine(), figure.dpi, matplotlib.rcParams
    # With a default engine, taking the figure's own away would only bring that one in.
    has_default = settings["figure.autolayout"] or settings["figure.constrained_layout.use"]
    if engine is None or has_default or settings["savefig.dpi"] == "figure":
        yield "tight"
        return
    try:
        figure.set_dpi(settings["savefig.dpi"])
        engine.execute(figure)
        figure.set_layout_engine(None)
        yield figure.get_tightbbox().padded(settings["savefig.pad_inches"])
    finally:
        figure.set_layout_engine(engine)
        figure.set_dpi(dpi)
