"""One sample of each kind of file, with most of its notation, and a first use of each."""

import warnings

import cdlogic
from cdlogic.formats import dela, yy
from cdlogic.formats.mrs import simple

LIMITS = cdlogic.Limits(edges=3000, seconds=5)

GRAMMAR = {
    "common.tdl": """; forêt
grammar-top := "top.tdl".
preprocessor := "main.rpp".
preprocessor-modules := "marks.rpp".
irregular-forms := "irregs.tab".
irregular-form-rule-suffix := "-rule".
variable-property-mapping := "semi.vpm".
quickcheck-code := "paths.txt".
parse-node-labels := "labels.tdl".
parsing-roots := root.
orth-path := STEM.
label-path := LNAME.
top-type := *top*.
list-type := list.
cons-type := cons.
null-type := null.
diff-list-type := diff-list.
ortho-max-rules := 2.
deleted-daughters := ARGS.
parsing-packing-restrictor := RELS HCONS.
spanning-only-rules := clause.
chart-dependencies := "NEEDS" "CAT".
semantics-path := CONT.
hook-path := HOOK.
mrs-rels-list := RELS LIST.
mrs-deleted-roles := CFROM CTO.
semarg-type := semarg.
handle-type := h.
top-hcons-type := qeq.
""",
    "config.tdl": """:include "common".
grammar-top := "mapping.tdl".
token-mapping := enabled.
token-type := token.
token-form-path := +FORM.
token-from-path := +FROM.
token-to-path := +TO.
token-id-path := +ID.
token-postags-path := +TAGS.
lexicon-tokens-path := TOKENS +LIST.
lexicon-last-token-path := TOKENS +LAST.
""",
    "tagged.tdl": """:include "common".
tag-entries := "pos=N" noun "pos=V codes!=rare,old" verb.
tag-values := "number=s" "NUM sg" "number=p" "NUM pl".
tag-lemma-path := KEY PRED.
""",
    "top.tdl": """:begin :type.
:include "types".
:end :type.
:begin :instance :status lex-entry.
:include "lexicon".
:end :instance.
:include "rules".
:begin :instance.
root := phrase & [ CAT s ].
:end :instance.
""",
    "types.tdl": '''#| the types of a café |#
string := *top*. list := *top*. null := list. cons := list & [ FIRST *top*, REST list ].
diff-list := *top* & [ LIST list, LAST list ].
cat := *top*. s := cat. n := cat. v := cat.
num := *top*. sg := num. pl := num. tense := *top*. passé := tense.
kind := *top*. native := kind. generic := kind.
token := *top* & [ +FORM string, +FROM string, +TO string, +ID diff-list, +TAGS list ].
tokens := *top* & [ +LIST list, +LAST token ].
rewrite := *top* & [ +INPUT list, +CONTEXT list, +OUTPUT list, +POSITION string ].
semarg := *top* & [ INSTLOC string ]. handle := semarg.
event := semarg & [ TENSE tense ]. ref-ind := semarg & [ PN num ].
relation := *top* & [ PRED string, LBL handle, ARG0 semarg, CFROM string, CTO string ].
qeq := *top* & [ HARG handle, LARG handle ].
hook := *top* & [ LTOP handle, INDEX semarg ].
mrs := *top* & [ HOOK hook, RELS diff-list, HCONS diff-list ].
sign := *top* & """Any sign.""" [ STEM list, CAT cat, NUM num, CONT mrs, ARGS list ].
sign :+ [ KIND kind, NEEDS *top*, LNAME string ].
phrase := sign. lexical := sign & [ KEY relation, TOKENS tokens ].
word := lexical & [ KEY #key & [ LBL #label, ARG0 #index, CFROM #from, CTO #to ],
  TOKENS [ +LIST.FIRST.+FROM #from, +LAST.+TO #to ],
  CONT [ HOOK [ LTOP #label, INDEX #index ], RELS <! #key !> ] ].
noun := word & [ CAT n, NUM #num, KEY.ARG0 ref-ind & [ PN #num ] ].
verb := word & [ CAT v, KEY.ARG0 event ].
either := noun & [ NUM ( sg | pl ) ].
inflected := lexical & [ CAT #cat, CONT #cont, ARGS < word & [ CAT #cat, CONT #cont ] > ].
''',
    "lexicon.tdl": """bête := noun & [ STEM < "bête" >, KIND native, KEY.PRED "_bête_n_rel" ].
sea_lion := either & [ STEM < "sea", "lion" >, KIND native, KEY.PRED "_lion_n_rel" ].
nap := word & [ STEM < "nap" >, KIND native, CAT $c( n | v ), NUM $n( sg | pl ),
  KEY [ PRED $c( "_nap_n_rel" | "_nap_v_rel" ), ARG0 $c( ref-ind | event ) ] ]
  :where $c=n => $n[1].
go := verb & [ STEM < "go" >, KIND native, KEY.PRED "_go_v_rel" ].
""",
    "mapping.tdl": """:include "top".
:begin :instance :status token-mapping-rule.
split := rewrite & [ +INPUT < [ +FORM ^([[:alpha:]]+)-(.+)$ ] >, +CONTEXT < >,
  +OUTPUT < [ +FORM "${lc(I1:+FORM:1)}" ], [ +FORM "${I1:+FORM:2}" ] >,
  +POSITION "O1<O2, I1@O1, I1@O2" ].
:end :instance.
:begin :instance :status generic-lex-entry.
name := noun & [ STEM < "name" >, KIND generic, KEY.PRED "named",
  TOKENS.+LIST < [ +TAGS < "NNP", ... > ] > ].
:end :instance.
:begin :instance :status lexical-filtering-rule.
native-wins := rewrite & [ +INPUT < [ KIND generic ] >, +CONTEXT < [ KIND native ] >,
  +OUTPUT < >, +POSITION "I1@C1" ].
:end :instance.
""",
    "rules.tdl": """:begin :instance :status lex-rule.
%(letter-set (!c pt))
%(wild-card (?v aeé))
plural-rule := %suffix (* s) (?vx aux) inflected & [ NUM pl, ARGS < noun & [ NUM pl ] > ].
past-rule := %suffix (!c !c!ced) inflected & [ CONT.HOOK.INDEX.TENSE passé ].
:end :instance.
:begin :instance :status rule.
clause := phrase & [ CAT s,
  CONT [ HOOK #hook, RELS [ LIST #first, LAST #last ], HCONS <! qeq & [ LARG #noun ] !> ],
  ARGS < [ CAT n, NUM #num, CONT [ HOOK.LTOP #noun, RELS [ LIST #first, LAST #middle ] ] ] .
         < [ CAT v, NUM #num, CONT [ HOOK #hook, RELS [ LIST #middle, LAST #last ] ] ] > > ].
:end :instance.
""",
    "labels.tdl": 's-label := sign & [ CAT s, LNAME "Énoncé" ].\n',
    "paths.txt": "QC_SIZE(2)\n/* first */ PUSH(CAT) REC(0) POP PUSH(NUM) REC(1) POP\n",
    "irregs.tab": '"\n; formes irrégulières\nallé PAST go\n"\n',
    "main.rpp": ";; découpage\n@2020\n:[ \\t]+\n>marks\n#1\n!([a-z])/([a-z])\t\\1 \\2\n#\n>1\n",
    "marks.rpp": "=<[^>]+>\n![«»]\t\n!(.+)[.?]$\t\\1\n",
    "semi.vpm": """; propriétés
event <> e
ref-ind <> x
handle == h
* >> u

PN : NUM IND
  sg <> sg +
  pl => pl !
  * << * *

TENSE : TENSE
  passé <> past
  [event] >> untensed
""",
}
SENTENCES = ["«bêtes» allé.", "Sea-lion/napped", "nap go"]
TOKENS = """(1, 0, 1, <0:4>, 1, "Zoé" "Zoé", 0, "null", "NNP" 0.9 "NN" 0.1)
(2, 0, 1, <0:4>, 1 2, "bête" "Z\\"é", 0, "plural-rule") (3, 1, 2, 1, "go", 0, "null")
"""
DICTIONARY = "owl,.N:s\nsheep,.N:s:p\nhoots,hoot.V:P3s\nhoots,hoot.V+rare:P3p\n"

CFG = """# forêt
% start S
S -> NP VP | S 'et' S
NP -> Det N | 'sea' "lion"
VP -> V | V NP | \\
  VP/NP NP
VP/NP -> V
Det -> 'la' |
N -> 'bête'
V -> 'naps'
"""
FCFG = """# forêt
% start S
S[SEM=<?v(?n)>, W=(?a + ?b)] -> NP[AGR=?g, SEM=?n, W=?a] VP[AGR=?g, SEM=?v, W=?b, +FIN]
S/(NP | PP) -> NP VP/?x
NP[AGR=(1)[NUM=?n], HEAD->(1), SEM=?s, W=(la, ?w)] -> Det[NUM=?n] N[NUM=?n, SEM=?s, W=?w]
VP[AGR=?g, SEM=?s, W=(?w), SET={?x + ?y}, +FIN] -> V[AGR=?g, SEM=?s, W=?w, A=?x, B=?y]
VP/NP -> V[-AUX, L=[a, ?z]]
Det[NUM=$r(sg | pl), CASE=$r(nom | ?any), DEF=None] -> 'la' | \\
  "l'" |
N[NUM=(sg | pl), SEM=<beast>, W='bête'] -> 'bête'
V[AGR=[NUM=$n(sg | pl), PER=$p(1 | 3)], SEM=<\\x.nap(x)>, W=naps, A={a, 2}, B={/}] -> 'naps' \\
  :where $p=3 <=> $n[1], !($p=1 & $n=sg)
"""
STRUCTURE = (
    "NP[A=$r(a | (1)[G=?x, H=$s(1 | 'é')]), B=(2)[C=$r(?x | b)], D->(2), +E, F=<\\x.?f(x)>,"
    " K={a, 2}, L=(?x + ?y), M=[a, (b | c)]]/PP :where $r=a | $s[2] => !$r[2], $s=1 <=> $s[1]"
)

SUITE = "# forêt\n1: la bête naps\n*naps la bête\n\nbête naps\n2 : bête naps bête\n"
PROFILE = {
    "relations": """item:
  i-id :integer :key  # numéro
  i-input :string
  i-wf :integer
  i-date :date

parse:
  parse-id :integer :key
  i-id :integer :key
  readings :integer

result:
  parse-id :integer :key
  mrs :string
""",
    "item": "10@bête allé@1@1-jan-2020\n20@go \\s nap@0@\n30@nap@2@\n",
    "parse": "1@10@1\n2@20@0\n3@30@-1\n",
    "result": "1@[ TOP: h0 INDEX: e2 [ e TENSE: past ] RELS: < [ _bête_n<0:4> LBL: h3 ARG0: x4 ]"
    ' [ "_go_v_rel"<5:9> LBL: h1 ARG0: e2 ] > HCONS: < h0 qeq h1 h5 qeq h3 > ]\n',
}


def write(folder, files, save=str.encode):
    folder.mkdir(exist_ok=True)
    for name, text in files.items():
        (folder / name).write_bytes(save(text))
    return folder


def load(path):
    with warnings.catch_warnings(action="ignore", category=cdlogic.CdlogicWarning):
        return cdlogic.load(path, limits=LIMITS, cache=False)


def readings(grammar, sentence):
    """The count, and all that the first readings show."""
    forest = grammar.parse(sentence)
    return forest.count, forest.notes, [(str(tree), str(tree.structure)) for tree in forest[:2]]


def use_typed(config):
    grammar = load(config)
    tagged = cdlogic.Dictionary(dela.loads(DICTIONARY)).lattice("sheep hoots")
    inputs = [*SENTENCES, yy.loads(TOKENS), tagged]
    found = [readings(grammar, each) for each in inputs]
    meanings = [simple.dumps(tree.mrs) for each in inputs for tree in grammar.parse(each)[:2]]
    return found, meanings, [warning.message for warning in grammar.warnings]


def use_untyped(path):
    grammar = load(path)
    return [readings(grammar, each) for each in ("la bête naps", "bête naps bête")]


def use_suite(grammar, path):
    return [(each.input, each.readings, each.expected, each.ok) for each in grammar.test(path)]
