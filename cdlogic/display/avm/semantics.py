"""An MRS as a matrix, in the form that the LKB and the literature give it."""

from delphin.mrs import CONSTANT_ROLE, MRS
from delphin.sembase import role_priority

from cdlogic.display.avm.shapes import Avm, Sheet, joined


def mrs_sheet(mrs: MRS) -> Sheet:
    """A relation has its predicate for a type, and a variable its properties where it is first."""
    seen: set[str] = set()

    def variable(name: str) -> Avm:
        properties = {} if name in seen else mrs.variables.get(name, {})
        seen.add(name)
        if not properties:
            return Avm("atom", name)
        return Avm("atom", f"{name} {{{', '.join(f'{k} {v}' for k, v in properties.items())}}}")

    parts = {role: variable(v) for role, v in (("TOP", mrs.top), ("INDEX", mrs.index)) if v}
    relations = []
    for relation in mrs.rels:
        roles = sorted(relation.args, key=role_priority)
        values = [
            Avm("atom", f'"{relation.carg}"')
            if role == CONSTANT_ROLE
            else variable(relation.args[role])
            for role in roles
        ]
        labels, label = ["LBL", *roles], variable(relation.label)
        relations.append(Avm("matrix", relation.predicate, labels, [label, *values]))
    parts["RELS"] = joined("list", relations)
    for role, constraints in ("HCONS", mrs.hcons), ("ICONS", mrs.icons):
        if constraints:
            parts[role] = joined("list", [Avm("atom", f"{a} {r} {b}") for a, r, b in constraints])
    return Sheet(Avm("matrix", "", list(parts), list(parts.values())))
