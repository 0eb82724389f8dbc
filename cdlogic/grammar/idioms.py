"""Compiles what the idiom check needs: the `non-idiom-root` and the idiom rules."""

from functools import partial

from cdlogic.errors import CdlogicWarning, InputError, did_you_mean
from cdlogic.grammar.description import TypedDescription
from cdlogic.grammar.grammar import Idioms
from cdlogic.grammar.transfer.compiler import compile_transfer
from cdlogic.structures.builder import Builder
from cdlogic.structures.slips import Mender
from cdlogic.structures.template import MOTHER
from cdlogic.structures.workspace import Workspace


def compile_idioms(
    description: TypedDescription,
    builder: Builder,
    as_written: Builder,
    warnings: list[CdlogicWarning],
) -> Idioms | None:
    """None, with a warning, if the root is not defined. `as_written` is the builder for roots."""
    assert description.transfer
    name, instances = description.settings.non_idiom_root, description.instances.get("instance", {})
    if name not in instances:
        message = f"the non-idiom-root '{name}' is not defined, so idioms are not checked"
        hint = did_you_mean(name, instances, "Define it between :begin :instance. and :end.")
        warnings.append(CdlogicWarning(message, description.set_at["non_idiom_root"], hint))
        return None
    hierarchy, pieces = builder.hierarchy, instances[name].pieces
    if any(piece.is_disjunctive for piece in pieces):
        hint = "Write what all its alternatives have in common."
        raise InputError(f"the non-idiom-root {name} has choices", pieces[0].location, hint)
    mender, space = (
        Mender(hierarchy, description.settings.cons_type, warnings),
        Workspace(hierarchy),
    )
    root = space.arc(space.load(mender.template(as_written, pieces).graph), MOTHER)
    rule_set = compile_transfer(
        description.instances.get("idiom-rule", {}).values(),
        partial(mender.template, builder),
        hierarchy,
        description.transfer,
        description.predicates,
    )
    for rule in rule_set.rules:
        if rule.adds:
            message = f"{rule.name} has an OUTPUT, which is not supported in an idiom rule"
            hint = "A sentence to which it applies gets an error. Give it OUTPUT.RELS <! !>."
            warnings.append(CdlogicWarning(message, rule.place.location, hint))
    return Idioms(space.freeze(root), lambda: rule_set)
