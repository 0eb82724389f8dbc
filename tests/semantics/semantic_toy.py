"""A small TDL grammar with semantics."""

TOP = """
:begin :type.
string := *top*. list := *top*. null := list. cons := list & [ FIRST *top*, REST list ].
diff-list := *top* & [ LIST list, LAST list ].
cat := *top*. s := cat. n := cat. v := cat.
number := *top*. sg := number. pl := number. plural := pl.
png := *top* & [ NUM number ].
semarg := *top* & [ INSTLOC string ]. handle := semarg. individual := semarg.
event := individual & [ TENSE *top* ]. ref-ind := individual & [ PNG png ]. animate := ref-ind.
past := *top*.
relation := *top* & [ PRED *top*, LBL handle, ARG0 individual, CFROM string, CTO string ].
named := relation & [ CARG string ]. unary := relation & [ ARG1 individual ]. name_rel := *top*.
qeq := *top* & [ HARG handle, LARG handle ].
focus := *top* & [ IARG1 individual, IARG2 individual ].
hook := *top* & [ LTOP handle, INDEX individual, XARG individual ].
mrs := *top* & [ HOOK hook, RELS diff-list, HCONS diff-list, ICONS diff-list ].
local := *top* & [ CONT mrs ]. synsem := *top* & [ LOCAL local ].
sign := *top* & [ STEM list, CAT cat, SYNSEM synsem, ARGS list, KEY relation ].
word := sign & [ KEY #key & [ LBL #label, ARG0 #index ],
                 SYNSEM.LOCAL.CONT [ HOOK [ LTOP #label, INDEX #index ], RELS <! #key !> ] ].
noun := word & [ CAT n, KEY.ARG0 ref-ind ].
verb := word & [ CAT v, KEY unary & [ ARG0 event, ARG1 #x ], SYNSEM.LOCAL.CONT.HOOK.XARG #x ].
:end :type.
:begin :instance :status lex-entry.
kim := noun & [ STEM < "Kim", "Lee" >,
  KEY named & [ PRED name_rel, CARG "Kim \\"K\\" Lee", ARG0 animate, CFROM "0", CTO "7" ] ].
sheep := noun & [ STEM < "sheep" >, KEY [ PRED "_sheep_n_rel", ARG0.PNG.NUM ( sg | plural ) ] ].
slept := verb & [ STEM < "slept" >, KEY [ PRED "_sleep_v_1_rel", ARG0.TENSE past ] ].
ran := verb & [ STEM < "ran" >, KEY.PRED "_run_verb_rel" ].
:end :instance.
:begin :instance :status rule.
clause := sign & [ CAT s,
  SYNSEM.LOCAL.CONT [ HOOK #hook, RELS [ LIST #first, LAST #last ],
                      HCONS <! qeq & [ LARG #noun ] !>,
                      ICONS <! focus & [ IARG1 #e, IARG2 #x ] !> ],
  ARGS < [ CAT n, SYNSEM.LOCAL.CONT [ HOOK [ LTOP #noun, INDEX #x ],
                                      RELS [ LIST #first, LAST #middle ] ] ],
         [ CAT v, SYNSEM.LOCAL.CONT [ HOOK #hook & [ INDEX #e, XARG #x ],
                                      RELS [ LIST #middle, LAST #last ] ] ] > ].
:end :instance.
:begin :instance. root := sign & [ CAT s ]. :end :instance.
"""
VPM = """
event <> e
ref-ind <> x  ; and so animate
handle <> h
* >> u

PNG.NUM : NUM
  sg <> singular
  pl <> many
  * >> !

TENSE : TENSE
  past <> past
  [event] >> untensed
"""
CONFIG = """
grammar-top := "top.tdl".
orth-path := STEM.
parsing-roots := root.
deleted-daughters := ARGS.
:include "mrs".
"""
SETTINGS = {
    "semantics-path": "SYNSEM LOCAL CONT",
    "variable-property-mapping": '"semi.vpm"',
    "mrs-deleted-roles": "CFROM CTO",
}


def write_toy(folder, settings=(), top=TOP, vpm=VPM):
    """A setting whose value is None is left out."""
    given = SETTINGS | dict(settings)
    included = "".join(f"{name} := {value}.\n" for name, value in given.items() if value)
    folder.mkdir(exist_ok=True)
    files = {"config.tdl": CONFIG, "mrs.tdl": included, "top.tdl": top, "semi.vpm": vpm}
    for name, text in files.items():
        (folder / name).write_text(text, encoding="utf-8")
    return folder
