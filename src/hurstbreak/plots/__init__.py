"""Pictures of results. Internal; see `hb.plot`. Matplotlib is loaded when one is drawn."""

from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def plot(result: Any) -> "Figure":
    """A Matplotlib figure of any result. It shows in a notebook; `savefig` stores it.

    The figure is not registered with pyplot, and no global setting is changed.
    """
    from hurstbreak.plots.figures import figure_of

    return figure_of(result)
