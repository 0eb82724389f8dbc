"""Reads what a config names for the idiom check: the rules, the SEM-I and the sorts of the VPM."""

from typing import TYPE_CHECKING

from cdlogic.errors import InputError
from cdlogic.formats.tdl.config import Config
from cdlogic.formats.tdl.definitions import TdlDefinitions
from cdlogic.formats.tdl.files import Files
from cdlogic.formats.tdl.semi import read_semi
from cdlogic.grammar.description import TransferSettings

if TYPE_CHECKING:
    from cdlogic.formats.tdl.semantics import SemanticSettings

_UNCHECKED = "idioms are not checked"


def read_idioms(
    config: Config, definitions: TdlDefinitions, files: Files
) -> tuple[TransferSettings | None, dict[str, tuple[str, ...]] | None]:
    """Adds the idiom rules to `definitions`, and gives their settings and the SEM-I's predicates.

    Both are None if there is to be no check. As in ACE, it takes a `non-idiom-root`. A file that
    cannot be opened turns it off with a warning, and so does a damaged VPM or SEM-I.
    """
    root, rules = config.get("non-idiom-root"), config.get("idiom-rules")
    if root is None:
        if rules:
            message = f"there is no non-idiom-root, so as in ACE {_UNCHECKED}"
            files.warn(rules.source, rules.at, message, "Add non-idiom-root := root_non_idiom.")
        return None, None
    try:
        source, semi = config.read("idiom-rules"), config.read("semantic-interface-2016")
        found = _settings(config), read_semi(semi, files).predicates if semi else None
    except InputError as error:
        files.tolerate(error, _UNCHECKED)
        return None, None
    if source:
        definitions.read(source, "idiom-rule")
    return found


def _settings(config: Config) -> TransferSettings:
    from cdlogic.formats.tdl.semantics import configured

    semantics = configured(config, {})
    if not semantics.path:
        root = config.get("non-idiom-root")
        hint = "Add semantics-path := SYNSEM LOCAL CONT."
        raise InputError("this config sets no semantics-path", root and root.location, hint)
    return transfer_settings(semantics, config)


def transfer_settings(semantics: "SemanticSettings", config: Config | None) -> TransferSettings:
    """How transfer rules see the MRS of a grammar with these settings."""
    from cdlogic.formats.mrs.vpm import sort_rules

    bridge = "transfer-qeq-bridge"
    return TransferSettings(
        path=semantics.path,
        hook=semantics.hook,
        rels=semantics.rels,
        hcons=semantics.hcons,
        variable_type=semantics.variable_type,
        handle_sort=semantics.handle_sort,
        skolem_feature=semantics.skolem_feature,
        deleted_roles=semantics.deleted_roles,
        invents_top=semantics.invents_top,
        top_relation=semantics.top_relation,
        bridges_qeqs=not (config and config.get(bridge)) or config.is_on(bridge),
        sorts=sort_rules(semantics.vpm) if semantics.vpm else (),
    )
