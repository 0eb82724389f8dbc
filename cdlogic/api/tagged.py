"""The public face of a token's tag."""

from cdlogic.api.structure import Structure
from cdlogic.limits import Limits
from cdlogic.structures.hierarchy import shared_untyped
from cdlogic.words.structure_tag import StructureTag
from cdlogic.words.tags import Tag


def structure_of(tag: Tag) -> Structure:
    structure = Structure(shared_untyped(), tag.unified, Limits())
    if not (isinstance(tag, StructureTag) and tag.excluded):
        return structure
    from cdlogic.api.excluding import excluding
    from cdlogic.formats.maf.tags import exclusions_of

    return excluding(structure, exclusions_of(tag))
