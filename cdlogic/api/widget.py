"""The notebook's widget. Python draws it; the browser only shows that and reports clicks."""

from typing import Any

from cdlogic.api.forest import Forest
from cdlogic.display.counts import readings_text
from cdlogic.display.explorer import Explorer
from cdlogic.display.html.widget import SCRIPT
from cdlogic.display.treebanking import SuiteExplorer
from cdlogic.errors import InputError

try:
    import anywidget
    import traitlets
except ImportError:
    raise InputError(
        "the widget needs anywidget, which is not installed",
        hint="Install the extra `widget`: pip install '.[widget]' in cdlogic's folder.",
    ) from None


class Widget(anywidget.AnyWidget):
    """A notebook widget that narrows a forest by clicks. Get one from `Forest.widget`.

    `Treebanker.widget` gives one that goes through a suite.

    A click answers the question or keeps the readings of an alternative, and with Shift drops them.
    Buttons skip the question, undo a step, and start again.

    Attributes:
        forest: The readings that are left. It is a trait, so `observe` can follow it. In a
            suite it is None at the end, and for an item past a limit.
    """

    _esm = SCRIPT
    _shown = traitlets.Dict().tag(sync=True)
    forest = traitlets.Instance(Forest, read_only=True, allow_none=True)

    def __init__(self, forest: Forest) -> None:
        self._start(Explorer(forest))

    @classmethod
    def _of(cls, explorer: SuiteExplorer) -> "Widget":
        widget: Widget = cls.__new__(cls)
        widget._start(explorer)
        return widget

    def _start(self, explorer: Explorer | SuiteExplorer) -> None:
        self._explorer = explorer
        super().__init__(_shown={"turn": 0, "html": self._explorer.html()})
        self.set_trait("forest", self._explorer.forest)
        self.on_msg(self._clicked)

    def __repr__(self) -> str:
        if self.forest is None:
            return "<Widget of a suite>"
        return f"<Widget of {self.forest.input!r}: {readings_text(self.forest.count)}>"

    def _clicked(self, _widget: object, click: dict[str, Any], _buffers: object) -> None:
        turn = self._shown["turn"]
        # The second half of a double click was aimed at a picture that has gone.
        if click.get("turn") != turn:
            return
        self._explorer.act(click["action"], click["excludes"])
        self._shown = {"turn": turn + 1, "html": self._explorer.html()}
        self.set_trait("forest", self._explorer.forest)
