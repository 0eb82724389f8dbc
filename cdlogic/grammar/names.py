"""Looks up the names that a user gives in a grammar. A misspelt one is an error with a hint."""

from cdlogic.errors import InputError, did_you_mean
from cdlogic.structures import values
from cdlogic.structures.hierarchy import Hierarchy


def feature_named(hierarchy: Hierarchy, name: str) -> int:
    if name not in hierarchy.features:
        hint = did_you_mean(name, hierarchy.features, "Join features with dots.")
        raise InputError(f"the grammar has no feature {name}", hint=hint)
    return hierarchy.features[name]


def type_named(hierarchy: Hierarchy, name: str) -> int:
    if name.lower() not in hierarchy.types:
        hint = did_you_mean(name.lower(), hierarchy.types, "A string goes in double quotes.")
        raise InputError(f"the grammar has no type {name}", hint=hint)
    return hierarchy.types[name.lower()]


def atom_names(hierarchy: Hierarchy) -> set[str]:
    """The atoms of a .cfg or .fcfg grammar, among which are its categories."""
    names = enumerate(hierarchy.names)
    return {str(values.python_value(name)) for type_, name in names if hierarchy.is_literal(type_)}
