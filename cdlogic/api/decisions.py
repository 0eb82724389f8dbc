"""The decisions of a dialogue, as a user sees them."""

import attrs

from cdlogic.formats.decisions import Stored


@attrs.frozen
class Decision:
    """What an author did with one question of a `Dialogue`.

    Attributes:
        action: `choose` an item, `exclude` all that were shown, `reject` every reading, or `skip`.
        kind: The question's kind, such as "word sense".
        prompt: The question's prompt.
        text: The item that was chosen; empty if none was.
    """

    action: str
    kind: str
    prompt: str
    text: str


@attrs.frozen
class Stale(Decision):
    """A saved `Decision` that no longer applies, as when the grammar has changed.

    Attributes:
        reason: Why it does not.
    """

    reason: str
    _stored: Stored = attrs.field(repr=False)

    def __str__(self) -> str:
        return f"{self.prompt} (answer: {self.text or self.action}): {self.reason}"
