"""What ACE's config.tdl says about MRS. It is read only when an MRS is first asked for."""

from collections.abc import Mapping, Sequence
from pathlib import Path

import attrs

from cdlogic.errors import Location
from cdlogic.formats.tdl.config import Config, feature_path, is_config, is_enabled
from cdlogic.formats.tdl.files import Files, beside
from cdlogic.grammar.description import NamedPath
from cdlogic.limits import Limits
from cdlogic.source import Source


@attrs.frozen(kw_only=True)
class SemanticSettings:
    """Where a grammar's structures keep their semantics, and how that becomes an MRS.

    The defaults are ACE's. An empty `path` says that there is no semantics.
    """

    path: NamedPath = ()
    hook: NamedPath = ("HOOK",)
    rels: NamedPath = ("RELS", "LIST")
    hcons: NamedPath = ("HCONS", "LIST")
    icons: NamedPath | None = None
    icons_left: str = "IC-LEFT"
    icons_right: str = "IC-RIGHT"
    variable_type: str = "semarg"
    handle_sort: str = "h"
    skolem_feature: str = "INSTLOC"
    deleted_roles: tuple[str, ...] = ()
    invents_top: bool = True
    top_relation: str = "qeq"
    vpm: Source | None = None
    set_at: Mapping[str, Location] = attrs.field(factory=dict)

    def place(self, name: str) -> Location | None:
        """Where a setting is given, or else the start of the grammar's first file."""
        return self.set_at.get(name) or self.set_at.get("")


_MATRIX = SemanticSettings(
    path=("SYNSEM", "LOCAL", "CONT"),
    icons=("ICONS", "LIST"),
    icons_left="IARG1",
    icons_right="IARG2",
    deleted_roles=("IDIOMP", "LNK", "CFROM", "CTO", "--PSV", "WLINK", "PARAMS"),
)


class LoadedFiles(Files):
    """The files as they were when the grammar was loaded, whatever has become of them since."""

    def __init__(self, sources: Sequence[Source]) -> None:
        super().__init__(sources[0])
        self._loaded = {source.name: source for source in sources}

    def read(self, path: Path, named_at: Location | None = None) -> Source:
        return self._loaded.get(str(path)) or super().read(path, named_at)


def load(sources: Sequence[Source]) -> SemanticSettings:
    """The settings of the TDL grammar that was made from `sources`."""
    top, files = sources[0], LoadedFiles(sources)
    if not top.is_file:
        return _MATRIX
    set_at = {"": top.locate(0)}
    if not is_config(top, files):
        vpm = files.read_if_present(beside(top, "semi.vpm"))
        return attrs.evolve(_MATRIX, vpm=vpm, set_at=set_at)
    return configured(Config(top, files, Limits().nesting), set_at)


def configured(config: Config, set_at: dict[str, Location]) -> SemanticSettings:
    """The settings that a config gives. Their places are added to `set_at`."""
    ace = SemanticSettings()

    def written(name: str, default: str) -> str:
        setting = config.get(name)
        if setting is None:
            return default
        set_at[name] = setting.location
        return " ".join(setting.words)

    def features(name: str, default: NamedPath) -> NamedPath:
        return feature_path(written(name, " ".join(default)))

    def word(name: str, default: str) -> str:
        return written(name, default).lower()

    has_icons = is_enabled(written("enable-icons", "no"))
    return SemanticSettings(
        path=features("semantics-path", ace.path),
        hook=features("hook-path", ace.hook),
        rels=features("mrs-rels-list", ace.rels),
        hcons=features("mrs-hcons-list", ace.hcons),
        icons=features("mrs-icons-list", ("ICONS", "LIST")) if has_icons else None,
        icons_left=word("icons-left", ace.icons_left).upper(),
        icons_right=word("icons-right", ace.icons_right).upper(),
        variable_type=word("semarg-type", ace.variable_type),
        handle_sort=word("handle-type", ace.handle_sort),
        skolem_feature=word("skolem-feature", ace.skolem_feature).upper(),
        deleted_roles=features("mrs-deleted-roles", ace.deleted_roles),
        invents_top=is_enabled(written("invent-ltop", "yes")),
        top_relation=word("top-hcons-type", ace.top_relation) or "none",
        vpm=config.read("variable-property-mapping"),
        set_at=set_at,
    )
