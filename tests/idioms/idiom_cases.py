"""A small grammar with idioms, and variants of it whose counts are ACE's."""

from typing import NamedTuple

CONFIG = """
grammar-top := "top.tdl".
preprocessor := "split.rpp".
variable-property-mapping := "toy.vpm".
parsing-roots := root.
non-idiom-root := literal.
idiom-rules := "idioms.mtr".
orth-path := STEM.
semantics-path := CONT.
lex-rels-path := CONT RELS.
lex-carg-path := KEY CARG.
lex-pred-path := KEY PRED.
rule-rels-path := CONT RELS.
deleted-daughters := ARGS.
parsing-packing-restrictor := RELS HCONS.
quickcheck-code := "paths.txt".
"""
WITH_SEMI = 'semantic-interface-2016 := "toy.smi".\n'
VPM = "event <> e\nref-ind <> x\nindividual <> i\nhandle <> h\n* >> u\nsemarg << u\n"
SEMI = """; _near_p is missing, and _under_p is a kind of _in_p here alone.
variables:
  u.
  i < u.
  h < u.
  e < i.
  x < i : NUM number.
properties:
  number.
  sg < number.
roles:
  ARG0 : i.
predicates:
  _in_p < place & prep.
  _under_p < _in_p : ARG0 e, ARG1 i, [ ARG2 x { NUM sg } ].
include: words
"""
SEMI_WORDS = """_dog_n. _town_n. _bucket_n. _bucket_n_i. _tabs_n_i. _kick_v. _kick_v_i. _keep_v_i.
_make_v-i. _sure_a. _sad_a. _the_q. bare_q_i. _we_n. string.
"""
TYPES = """
string := predsort. list := *top*. null := list. cons := list & [ FIRST *top*, REST list ].
diff-list := *top* & [ LIST list, LAST list ].
bool := *top*. + := bool. - := bool.
number := *top*. sg := number. pl := number.
semarg := *top* & [ INSTLOC string ]. handle := semarg. individual := semarg.
event := individual. ref-ind := individual & [ NUM number ].
u := *top*. i := u. h := u. e := i. x := i.
predsort := *top*. prep_rel := predsort. _in_p_rel := prep_rel. _near_p_rel := prep_rel.
_under_p_rel := prep_rel. bare_q_i_rel := predsort. _the_q_rel := predsort.
relation := *top* & [ PRED predsort, LBL handle, ARG0 individual ].
relation1 := relation & [ ARG1 semarg ]. relation2 := relation1 & [ ARG2 semarg ].
quantifier := relation & [ RSTR handle ]. named := relation & [ CARG string ].
qeq := *top* & [ HARG handle, LARG handle ].
hook := *top* & [ LTOP handle, INDEX individual, XARG individual ].
mrs := *top* & [ HOOK hook, RELS diff-list, HCONS diff-list ].
flags := *top* & [ OPTIONAL bool, EQUAL list, SUBSUME list ].
mtr := *top* & [ INPUT mrs, CONTEXT mrs, FILTER mrs, OUTPUT mrs, FLAGS flags ].
idiom := mtr & [ OUTPUT.RELS <! !> ].
verb-noun := idiom & [ INPUT.RELS <! [ ARG2 #x & ref-ind ], [ ARG0 #x ] !> ].
bare-pp := idiom &
  [ INPUT.RELS <! [ ARG2 #x & ref-ind ], [ ARG0 #x ], [ PRED bare_q_i_rel, ARG0 #x ] !> ].
cat := *top*. host := cat. np := host. vp := host. n := cat. bare := cat. d := cat. p := cat.
pp := cat. v := cat. light := cat. a := cat. s := cat.
sign := *top* & [ STEM list, ARGS list, CAT cat, CONT mrs, IDIOM bool, KEY relation ].
word := sign & [ KEY #key & [ LBL #l ], CONT [ HOOK.LTOP #l, RELS <! #key !>, HCONS <! !> ] ].
noun := word & [ CAT n, KEY.ARG0 #x & ref-ind, CONT.HOOK.INDEX #x ].
pronoun := word & [ CAT np, KEY.ARG0 #x & ref-ind, CONT.HOOK.INDEX #x ].
determiner := word & [ CAT d, KEY quantifier & [ ARG0 #x ], CONT.HOOK.INDEX #x ].
predicate := word & [ KEY [ ARG0 #e & event, ARG1 #x ], CONT.HOOK [ INDEX #e, XARG #x ] ].
preposition := predicate & [ CAT p, KEY relation2 ].
verb := predicate & [ CAT v, KEY relation2 ].
binary := sign &
  [ IDIOM #i, CONT [ RELS [ LIST #r1, LAST #r3 ], HCONS.LIST #h1 ],
    ARGS < [ IDIOM #i, CONT [ RELS [ LIST #r1, LAST #r2 ], HCONS [ LIST #h1, LAST #h2 ] ] ],
           [ IDIOM #i, CONT [ RELS [ LIST #r2, LAST #r3 ], HCONS.LIST #h2 ] ] > ].
simple := binary & [ CONT.HCONS.LAST #h, ARGS < sign, [ CONT.HCONS.LAST #h ] > ].
left := binary & [ CONT.HOOK #hook, ARGS.FIRST.CONT.HOOK #hook ].
right := binary & [ CONT.HOOK #hook, ARGS.REST.FIRST.CONT.HOOK #hook ].
simple-left := simple & left. simple-right := simple & right.
object := simple-left & [ ARGS < [ KEY.ARG2 #x ], [ CONT.HOOK.INDEX #x ] > ].
"""
RULES = """
det-n := simple-right &
  [ CAT np, ARGS < [ CAT d, CONT.HOOK.INDEX #x ], [ CAT n, CONT.HOOK.INDEX #x ] > ].
no-det := sign &
  [ CAT bare, IDIOM +,
    CONT [ HOOK #hook & [ INDEX #x ], HCONS #hcons,
           RELS [ LIST < quantifier & [ PRED bare_q_i_rel, ARG0 #x ] . #rels >, LAST #last ] ],
    ARGS < [ CAT n, CONT [ HOOK #hook, HCONS #hcons, RELS [ LIST #rels, LAST #last ] ] ] > ].
p-np := object & [ CAT pp, ARGS < [ CAT p ], [ CAT np ] > ].
p-bare := object & [ CAT pp, ARGS < [ CAT p ], [ CAT bare ] > ].
v-np := object & [ CAT vp, ARGS < [ CAT v ], [ CAT np ] > ].
v-a := left &
  [ CAT vp, CONT.HCONS.LAST #last,
    ARGS < [ CAT light, KEY.ARG2 #h ],
           [ CAT a, CONT [ HOOK.LTOP #l, HCONS.LAST < qeq & [ HARG #h, LARG #l ] . #last > ] ] > ].
np-pp := simple-left &
  [ CAT np, ARGS < [ CAT np, CONT.HOOK.INDEX #x ], [ CAT pp, CONT.HOOK.XARG #x ] > ].
vp-pp := simple-left &
  [ CAT vp, ARGS < [ CAT vp, CONT.HOOK.INDEX #x ], [ CAT pp, CONT.HOOK.XARG #x ] > ].
np-vp := simple-right &
  [ CAT s, ARGS < [ CAT np, CONT.HOOK.INDEX #x ], [ CAT vp, CONT.HOOK.XARG #x ] > ].
"""
ENTRIES = """
we := pronoun & [ STEM < "we" >, KEY.PRED "_we_n_rel" ].
the := determiner & [ STEM < "the" >, KEY.PRED _the_q_rel ].
dog := noun & [ STEM < "dog" >, KEY.PRED "_dog_n_rel" ].
town := noun & [ STEM < "town" >, KEY [ PRED "_town_n_rel", ARG0.NUM sg ] ].
towns := noun & [ STEM < "towns" >, KEY [ PRED "_town_n_rel", ARG0.NUM pl ] ].
bucket := noun & [ STEM < "bucket" >, KEY.PRED "_bucket_n_rel" ].
bucket_i := noun & [ STEM < "bucket" >, KEY.PRED "_bucket_n_i_rel", IDIOM + ].
unmarked := noun & [ STEM < "tabs" >, KEY.PRED "_tabs_n_i_rel" ].
kick := verb & [ STEM < "kick" >, KEY.PRED "_kick_v_rel" ].
kick_i := verb & [ STEM < "kick" >, KEY.PRED "_kick_v_i_rel", IDIOM + ].
keep_i := verb & [ STEM < "keep" >, KEY.PRED "_keep_v_i_rel", IDIOM + ].
make_i := predicate & [ STEM < "make" >, CAT light, KEY.PRED "_make_v-i_rel", IDIOM + ].
sure := predicate & [ STEM < "sure" >, CAT a, KEY.PRED "_sure_a_rel" ].
sad := predicate & [ STEM < "sad" >, CAT a, KEY.PRED "_sad_a_rel" ].
in := preposition & [ STEM < "in" >, KEY.PRED _in_p_rel ].
near := preposition & [ STEM < "near" >, KEY.PRED _near_p_rel ].
under := preposition & [ STEM < "under" >, KEY.PRED _under_p_rel ].
"""


def rule(name, type_, *predicates, more=""):
    relations = ", ".join(f"[ PRED {each} ]" for each in predicates)
    return f"{name} := {type_} & [ INPUT.RELS.LIST < {relations}, ... >{more} ].\n"


KICK = rule("kick", "verb-noun", '"_kick_v_i_rel"', '"_bucket_n_i_rel"')
IN_TOWN = rule("in_town", "bare-pp", "_in_p_rel", '"_town_n_rel"')
MAKE_SURE = """make_sure := idiom &
  [ INPUT [ RELS <! relation2 & [ PRED "_make_v-i_rel", ARG2 #h & handle ],
                    relation & [ PRED "_sure_a_rel", LBL #l & handle ] !>,
            HCONS <! qeq & [ HARG #h, LARG #l ] !> ] ].
"""
BY_BRIDGE = """make_sure := idiom &
  [ INPUT.RELS <! [ PRED "_make_v-i_rel", ARG2 #h & handle ], [ PRED "_sure_a_rel", LBL #h ] !> ].
"""
KEEP_WITH = """keep := idiom & [ INPUT.RELS <! [ PRED "_keep_v_i_rel", ARG0 #e, ARG2 #x ] !>,
  {} ].
"""
STEAL = """steal := idiom & [ INPUT.RELS <! [ PRED _in_p_rel ] !>{} ].\n"""


class Case(NamedTuple):
    counts: dict | None = None
    idioms: str = KICK + IN_TOWN + MAKE_SURE
    config: str = ""
    rules: str = ""
    entries: str = ""

    def write(self, folder):
        sections = {
            ":type": TYPES,
            ":instance :status rule": RULES + self.rules,
            ":instance :status lex-entry": ENTRIES + self.entries,
            ":instance": "root := sign & [ CAT s ].\nliteral := sign & [ IDIOM - ].",
        }
        top = "".join(
            f":begin {s}.\n{text}\n:end {s.split()[0]}.\n" for s, text in sections.items()
        )
        lines = {line.split()[0]: line for line in (CONFIG + self.config).splitlines() if line}
        files = {
            # ACE wants each definition to start a line.
            "top.tdl": top.replace(" . ", " .\t").replace(". ", ".\n"),
            "idioms.mtr": self.idioms,
            "toy.vpm": VPM,
            "toy.smi": SEMI,
            "words.smi": SEMI_WORDS,
            "paths.txt": "QC_SIZE(1)\nREC(0)\n",
            "split.rpp": ":[ \\t]+\n",
            "config.tdl": "\n".join(lines.values()) + "\n",
        }
        for name, text in files.items():
            (folder / name).write_text(text, encoding="utf-8")
        return folder / "config.tdl"


CASES = {
    "a verb and its object": Case(
        {
            "we kick the bucket": 2,
            "we kick the dog": 1,
            "the bucket kick the dog": 1,
            "we kick the dog in the bucket": 2,
            "we kick the bucket near the bucket": 4,
            "we keep the dog": 0,
        }
    ),
    "a predicate that a rule brings": Case(
        {
            "we kick the dog in town": 2,
            "we kick the dog near town": 0,
            "we kick the dog in dog in the town": 0,
            "we kick the bucket in town in town in town": 8,
        }
    ),
    "the root lets an unmarked idiom pass": Case(
        {"we kick the tabs": 1, "we kick the tabs in town": 0}
    ),
    "a handle constraint": Case({"we make sure": 1, "we make sad": 0, "we make sure in town": 1}),
    "no rules": Case({"we kick the bucket": 1, "we make sure": 0}, ""),
    "a qeq bridges two handles": Case({"we make sure": 1}, BY_BRIDGE),
    "unless that is off": Case({"we make sure": 0}, BY_BRIDGE, "transfer-qeq-bridge := no."),
    "a supertype": Case(
        {"we kick the dog near town": 2, "we kick the dog near dog": 0},
        rule("r", "bare-pp", "prep_rel", '"_town_n_rel"'),
    ),
    "a property": Case(
        {"we kick the dog in town": 2, "we kick the dog in towns": 0},
        rule("r", "bare-pp", "_in_p_rel", '"_town_n_rel", ARG0.NUM sg'),
    ),
    "any predicate": Case(
        {"we keep the dog": 1, "we keep the bucket": 2, "we keep the dog in the bucket": 2},
        """r := verb-noun & [ INPUT.RELS <! [ PRED "_keep_v_i_rel" ], relation !> ].""",
    ),
    "a regular expression": Case(
        {"we keep the dog": 1, "we keep the town": 0},
        rule("r", "verb-noun", '"_keep_v_i_rel"', '"~_d[aeiou]g_"'),
    ),
    "a context": Case(
        {"we keep the dog": 0, "we keep the dog in the town near the dog": 2},
        KEEP_WITH.format("CONTEXT.RELS <! [ PRED _in_p_rel, ARG1 #e ], [ ARG0 #x ] !>"),
    ),
    "a filter": Case(
        {"we keep the dog": 1, "we keep the dog near the town in the dog": 3},
        KEEP_WITH.format("FILTER.RELS <! [ PRED _in_p_rel, ARG1 #e ], [ ARG0 #x ] !>"),
    ),
    "a context anywhere": Case(
        {"we keep the dog": 0, "the town keep the dog": 1, "we keep the dog in the town": 2},
        rule("r", "idiom", '"_keep_v_i_rel"', more=', CONTEXT.RELS <! [ PRED "_town_n_rel" ] !>'),
    ),
    "an earlier rule takes a relation": Case(
        {"we kick the dog in town": 0}, STEAL.format("") + IN_TOWN
    ),
    "unless it is optional": Case(
        {"we kick the dog in town": 2}, STEAL.format(", FLAGS.OPTIONAL +") + IN_TOWN
    ),
    "or comes later": Case({"we kick the dog in town": 2}, IN_TOWN + STEAL.format("")),
    "EQUAL": Case(
        {"we kick the dog in town": 1},
        rule(
            "r",
            "bare-pp",
            "_in_p_rel, ARG1 #e & event",
            '"_town_n_rel"',
            more=", FLAGS.EQUAL < #e >",
        ),
    ),
    "EQUAL is not met by a subtype": Case(
        {"we kick the dog in town": 0},
        rule(
            "r",
            "bare-pp",
            "_in_p_rel, ARG1 #i & individual",
            '"_town_n_rel"',
            more=", FLAGS.EQUAL < #i >",
        ),
    ),
    "SUBSUME is": Case(
        {"we kick the dog in town": 2},
        rule(
            "r",
            "bare-pp",
            "_in_p_rel, ARG1 #i & individual",
            '"_town_n_rel"',
            more=", FLAGS.SUBSUME < #i >",
        ),
    ),
    "the index": Case(
        {"we kick the dog in town": 1, "we kick the dog in town in town": 0},
        rule("r", "bare-pp", "_in_p_rel, ARG1 #e", '"_town_n_rel"', more=", INPUT.HOOK.INDEX #e"),
    ),
    "a role that the relation lacks asks nothing": Case(
        {"the town keep the dog": 1, "we keep the dog in the town": 2, "we keep the dog": 0},
        """r := idiom & [ INPUT.RELS <! [ PRED "_keep_v_i_rel", ARG0 #e ],
          [ PRED "_town_n_rel", ARG1 #e ] !> ].""",
    ),
    "a SEM-I decides on predicates": Case(
        {
            "we kick the dog in town": 2,
            "we kick the dog under town": 2,
            "we kick the dog near town": 0,
            "we kick the bucket": 2,
            "we make sure": 1,
        },
        config=WITH_SEMI,
    ),
    "and what it lacks matches nothing": Case(
        {"we keep the dog": 1, "we keep the cat": 0},
        rule("r", "verb-noun", '"_keep_v_i_rel"', '"~_n$"'),
        WITH_SEMI,
        entries='cat := noun & [ STEM < "cat" >, KEY.PRED "_cat_n_rel" ].',
    ),
    "a predicate that is settled higher up": Case(
        {"we kick the dog some town indeed": 2, "we kick the dog some town": 2},
        rules="""
some-bare := object & [ CAT a, KEY.PRED #p, ARGS < [ CAT p, KEY.PRED #p ], [ CAT bare ] > ].
in-fact := simple-left & [ CAT pp, ARGS < [ CAT a, KEY.PRED _in_p_rel ], [ CAT s ] > ].
near-fact := simple-left & [ CAT pp, ARGS < [ CAT a, KEY.PRED _near_p_rel ], [ CAT s ] > ].
""",
        entries="""
some := preposition & [ STEM < "some" >, KEY.PRED prep_rel ].
indeed := word & [ STEM < "indeed" >, CAT s, KEY.PRED "indeed" ].
""",
    ),
    "a rule that drops a daughter's relations": Case(
        {"we kick the dog in town near dog": 3, "we kick the dog near dog in town": 2},
        rules="""
aside := sign & [ CAT vp, IDIOM #i, CONT #cont,
  ARGS < [ CAT vp, IDIOM #i, CONT #cont ], [ CAT pp, IDIOM #i ] > ].
""",
    ),
    "a rule that looks at a daughter's relations": Case(
        {"we kick the bucket in town": 6, "we kick the dog in town": 2},
        rules="""
fussy := simple-right & [ CAT s,
  ARGS < [ CAT np ], [ CAT vp, CONT.RELS.LIST.REST.REST.FIRST.PRED "_bucket_n_i_rel" ] > ].
""",
    ),
}
