"""A figure's picture is the one that Matplotlib would save."""

import io

import matplotlib
import pytest
from matplotlib.figure import Figure

from skatelib.plots.theme import as_png


@pytest.mark.parametrize("default", [None, "figure.autolayout", "figure.constrained_layout.use"])
@pytest.mark.parametrize("layout", [None, "tight", "constrained"])
def test_any_layout_is_saved_as_matplotlib_saves_it(layout, default):
    def figure():
        made = Figure(figsize=(3, 2), layout=layout)
        made.colorbar(made.subplots().imshow([[1, 2]]), label="Fish per tow")
        return made

    with matplotlib.rc_context({"savefig.dpi": 60} | ({default: True} if default else {})):
        plain = io.BytesIO()
        figure().savefig(plain, format="png", bbox_inches="tight", metadata={"Software": None})
        assert as_png(figure(), simulated=False) == plain.getvalue()


def test_a_figure_shown_twice_says_once_that_it_is_simulated():
    figure = Figure()
    assert as_png(figure, simulated=True) == as_png(figure, simulated=True)
    assert [text.get_text() for text in figure.texts] == ["Uses simulated data"]
