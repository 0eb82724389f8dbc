"""A small French dictionary, and short ways to look at lattices."""

import cdlogic
from cdlogic.formats import dela

SMALL = """\
fer,.N:ms
à,.PREP
cheval,.N:ms
chevaux,cheval.N:mp
à cheval,.ADV
fer à cheval,.N+Conc:ms
fers à cheval,fer à cheval.N+Conc:mp
le,.DET:ms
la,le.DET:fs
le,.PRO:3ms
la,.N:ms:mp
l,.N:ms
de,.PREP
que,.CONJS
parce que,.CONJS
d'abord,.ADV
lin,.N:ms
lein,.X
il,.PRO:3ms
oeuf,.N:ms
sœur,.N:fs
été,.N:ms
Paris,.N+PR:ms
paris,pari.N:mp
porte-clés,.N:ms:mp
carbone 14,.N:ms
passe,.N:fs:ms
passe,passer.V:P1s:P3s:S1s:S3s:Y2s
"""


def dictionary(text=SMALL, **options):
    return cdlogic.Dictionary(dela.loads(text), **options)


def words(lattice):
    """Each token's form, with its lemma and tag if it has them."""
    return [f"{t.form},{t.lemma}.{t.tag}" if t.tag else t.form for t in lattice.tokens]
