"""The public face of a token's tag."""

from cdlogic.api.structure import Structure
from cdlogic.limits import Limits
from cdlogic.structures.hierarchy import shared_untyped
from cdlogic.words.tags import Tag


def structure_of(tag: Tag) -> Structure:
    return Structure(shared_untyped(), tag.unified, Limits())
