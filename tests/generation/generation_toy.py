"""A small TDL grammar that generates, to which a test adds its own entries and rules."""

import cdlogic

TYPES = """
predsort := *top*. string := predsort.
list := *top*. null := list. cons := list & [ FIRST *top*, REST list ].
diff-list := *top* & [ LIST list, LAST list ].
bool := *top*. + := bool. - := bool.
number := *top*. sg := number. pl := number. dual := pl. many := pl.
gender := *top*. fem := gender. masc := gender.
tense := *top*. past := tense. present := tense. untensed := tense.
case := *top*. nom := case. acc := case. dat := case.
semarg := *top* & [ INSTLOC string ]. handle := semarg. individual := semarg.
event := individual & [ TENSE tense ]. ref-ind := individual & [ NUM number, GEN gender ].
u := *top*. i := u. h := u. e := i. x := i.
pet_rel := predsort. _cat_n_rel := pet_rel. _rat_n_rel := pet_rel.
relation := *top* & [ PRED predsort, LBL handle, ARG0 individual ].
relation1 := relation & [ ARG1 semarg ]. relation2 := relation1 & [ ARG2 semarg ].
quantifier := relation & [ RSTR handle ]. named := relation & [ CARG string ].
qeq := *top* & [ HARG handle & [ INSTLOC #same ], LARG handle & [ INSTLOC #same ] ].
info := *top* & [ IARG1 individual, IARG2 individual ]. focus := info. topic := info.
hook := *top* & [ LTOP handle, INDEX individual, XARG individual ].
mrs := *top* & [ HOOK hook, RELS diff-list, HCONS diff-list, ICONS diff-list ].
flags := *top* & [ OPTIONAL bool, EQUAL list, TRIGGER string, TRIGGER-CONSTRAINT *top* ].
mtr := *top* & [ INPUT mrs, CONTEXT mrs, FILTER mrs, OUTPUT mrs, FLAGS flags ].
+copy+ := relation.
mapping := *top* & [ +INPUT list, +CONTEXT list, +OUTPUT list, +POSITION string ].

cat := *top*. n := cat. np := cat. d := cat. a := cat. v := cat. vp := cat. s := cat.
stem := cat. aux := cat.
sign := *top* & [ STEM list, ARGS list, CAT cat, CASE case, OBJ semarg, MARK *top*,
                  KEY relation, CONT mrs, C-CONT mrs ].
keyed := sign & [ KEY #key & [ LBL #l, ARG0 #i ],
                  CONT [ HOOK [ LTOP #l, INDEX #i ], RELS.LIST.FIRST #key, HCONS <! !> ] ].
word := keyed & [ CONT [ RELS <! relation !>, ICONS <! !> ] ].
name := word & [ CAT np, KEY.ARG0 ref-ind ].
noun := word & [ CAT n, KEY.ARG0 ref-ind ].
predicate := word & [ KEY [ ARG0 event, ARG1 #x ], CONT.HOOK.XARG #x ].
intransitive := predicate & [ CAT vp ].
adjective := predicate & [ CAT a ].
transitive := predicate & [ CAT v, KEY.ARG2 #y, OBJ #y ].
determiner := sign & [ CAT d, OBJ #noun, KEY #key & quantifier & [ ARG0 #x, RSTR #h ],
  CONT [ HOOK.INDEX #x, RELS <! #key !>, ICONS <! !>,
         HCONS <! qeq & [ HARG #h, LARG #noun ] !> ] ].
empty := sign & [ CONT [ RELS <! !>, HCONS <! !>, ICONS <! !> ] ].

unary := sign &
  [ CONT [ RELS [ LIST #r1, LAST #r3 ], HCONS [ LIST #h1, LAST #h3 ],
           ICONS [ LIST #i1, LAST #i3 ] ],
    C-CONT [ RELS [ LIST #r1, LAST #r2 ], HCONS [ LIST #h1, LAST #h2 ],
             ICONS [ LIST #i1, LAST #i2 ] ],
    ARGS < [ CONT [ RELS [ LIST #r2, LAST #r3 ], HCONS [ LIST #h2, LAST #h3 ],
                    ICONS [ LIST #i2, LAST #i3 ] ] ] > ].
hooked := unary & [ CONT.HOOK #hook, ARGS < [ CONT.HOOK #hook ] > ].
plain := hooked & [ C-CONT [ RELS <! !>, HCONS <! !>, ICONS <! !> ] ].
pair := sign & [ ARGS < sign, sign > ].
with-rels := pair & [ CONT.RELS [ LIST #1, LAST #3 ],
  ARGS < [ CONT.RELS [ LIST #1, LAST #2 ] ], [ CONT.RELS [ LIST #2, LAST #3 ] ] > ].
with-hcons := pair & [ CONT.HCONS [ LIST #1, LAST #3 ],
  ARGS < [ CONT.HCONS [ LIST #1, LAST #2 ] ], [ CONT.HCONS [ LIST #2, LAST #3 ] ] > ].
with-icons := pair & [ CONT.ICONS [ LIST #1, LAST #3 ],
  ARGS < [ CONT.ICONS [ LIST #1, LAST #2 ] ], [ CONT.ICONS [ LIST #2, LAST #3 ] ] > ].
binary := with-rels & with-hcons & with-icons.
left := pair & [ CONT.HOOK #hook, ARGS.FIRST.CONT.HOOK #hook ].
right := pair & [ CONT.HOOK #hook, ARGS.REST.FIRST.CONT.HOOK #hook ].
clause := right & [ CAT s,
  ARGS < [ CAT np, CASE nom, CONT.HOOK.INDEX #x ], [ CAT vp, CONT.HOOK.XARG #x ] > ].
head-first := binary & left. head-last := binary & right. whole-clause := head-last & clause.
"""
RULES = """
subject := whole-clause.
object := head-first & [ CAT vp,
  ARGS < [ CAT v, OBJ #x ], [ CAT np, CASE acc, CONT.HOOK.INDEX #x ] > ].
specifier := head-first & [ CAT np, CASE #case,
  ARGS < [ CAT d, CASE #case, OBJ #l, CONT.HOOK.INDEX #x ],
         [ CAT n, CASE #case, CONT.HOOK [ LTOP #l, INDEX #x ] ] > ].
modifier := head-last & [ CAT n, CASE #case,
  ARGS < [ CAT a, CASE #case, CONT.HOOK [ LTOP #l, XARG #x ] ],
         [ CAT n, CASE #case, CONT.HOOK [ LTOP #l, INDEX #x ] ] > ].
"""
WORDS = """
kim := name & [ STEM < "kim" >, KEY [ PRED "_kim_n_rel", ARG0.NUM sg ] ].
the := determiner & [ STEM < "the" >, KEY.PRED "_the_q_rel" ].
dog := noun & [ STEM < "dog" >, KEY [ PRED "_dog_n_rel", ARG0.NUM sg ] ].
dogs := noun & [ STEM < "dogs" >, KEY [ PRED "_dog_n_rel", ARG0.NUM pl ] ].
slept := intransitive & [ STEM < "slept" >, KEY [ PRED "_sleep_v_rel", ARG0.TENSE past ] ].
saw := transitive & [ STEM < "saw" >, KEY [ PRED "_see_v_rel", ARG0.TENSE past ] ].
"""
VPM = """
event <> e
ref-ind <> x
individual <> i
handle <> h
* >> u
semarg << u

NUM : NUM
  * <> *

GEN : GEN
  * <> *

TENSE : TENSE
  * <> *
"""
SETTINGS = {
    "grammar-top": '"top.tdl"',
    "variable-property-mapping": '"semi.vpm"',
    "orth-path": "STEM",
    "semantics-path": "CONT",
    "lex-rels-path": "CONT RELS",
    "lex-carg-path": "KEY CARG",
    "lex-pred-path": "KEY PRED",
    "rule-rels-path": "C-CONT RELS",
    "parsing-roots": "root",
    "generation-roots": "root",
    "deleted-daughters": "ARGS",
    "parsing-packing-restrictor": "STEM RELS HCONS",
    "generation-packing-restrictor": "STEM RELS HCONS",
    "generation-trigger-rules": '"triggers.mtr"',
    "enable-icons": "yes",
    "icons-left": "IARG1",
    "icons-right": "IARG2",
    "invent-ltop": "yes",
}
STATUSES = {
    "words": "lex-entry",
    "generics": "generic-lex-entry",
    "rules": "rule",
    "lexical_rules": "lex-rule",
    "post_rules": "post-generation-mapping-rule",
}


def write(folder, *, types="", root="", triggers="", vpm=VPM, settings=(), files=(), **instances):
    """Writes the grammar. `instances` has the definitions of each status, in place of its own."""
    given = {"words": WORDS, "rules": RULES} | instances
    top = [
        f":begin :type.\n{TYPES}{types}\n:end :type.",
        *(
            f":begin :instance :status {STATUSES[k]}.\n{v}\n:end :instance."
            for k, v in given.items()
        ),
        f":begin :instance.\nroot := sign & [ CAT s {root and ','} {root} ].\n:end :instance.\n",
    ]
    config = "".join(f"{name} := {value}.\n" for name, value in (SETTINGS | dict(settings)).items())
    texts = {"config.tdl": config, "top.tdl": "\n".join(top), "triggers.mtr": triggers}
    folder.mkdir(exist_ok=True)
    for name, text in (texts | {"semi.vpm": vpm} | dict(files)).items():
        (folder / name).write_text(text, encoding="utf-8")
    return folder


def toy(folder, **parts):
    return cdlogic.load(write(folder, **parts), cache=False)


def mrs(rels, hcons="", icons=""):
    """SimpleMRS whose main relation has the label h1 and the event e2."""
    return f"[ TOP: h0 INDEX: e2 RELS: < {rels} > HCONS: < h0 qeq h1 {hcons} > ICONS: < {icons} > ]"


def sleeps(subject="_kim_n", x="", e="", roles="", icons=""):
    """That a name sleeps. `x` and `e` are the properties of the two."""
    verb = f"[ _sleep_v LBL: h1 ARG0: e2 [ e {e} ] ARG1: x3 ]"
    return mrs(f"[ {subject} LBL: h4 ARG0: x3 [ x {x} ] {roles} ] {verb}", icons=icons)


def the_sleeps(noun="_dog_n", x="", hcons="h6 qeq h4"):
    """That the noun sleeps."""
    phrase = f"[ _the_q LBL: h5 ARG0: x3 [ x {x} ] RSTR: h6 ] [ {noun} LBL: h4 ARG0: x3 ]"
    return mrs(f"{phrase} [ _sleep_v LBL: h1 ARG0: e2 ARG1: x3 ]", hcons)


def said(grammar, meaning):
    """The sentences in order, of a meaning none of whose sentences has two derivations."""
    found = grammar.generate(meaning)
    sentences = sorted(found)
    assert found.count == len(sentences)
    return sentences
