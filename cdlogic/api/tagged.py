"""What `Token.structure` gives: a token's tag as a `Structure`."""

from cdlogic.api.structure import Structure
from cdlogic.limits import Limits
from cdlogic.structures.hierarchy import shared_untyped
from cdlogic.words.structure_tag import StructureTag
from cdlogic.words.tags import Tag


def structure_of(tag: Tag) -> Structure:
    """The tag as a structure, with its choices open and any values that it excludes."""
    structure = Structure(shared_untyped(), tag.unified, Limits())
    if not (isinstance(tag, StructureTag) and tag.excluded):
        return structure
    from cdlogic.api.excluding import excluding
    from cdlogic.formats.maf.tags import exclusions_of

    return excluding(structure, exclusions_of(tag))
