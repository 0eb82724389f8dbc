"""The dialogues of Blanchon's report on LIDIA, and the same shapes with other words."""

import pytest
from phrasing_cases import after, asked, shipped

PARC = "Marie voit l'homme dans le parc avec un télescope."
LYONNAISE = "Il parle de l'école de cuisine lyonnaise."
VASE = "Le capitaine a rapporté un vase de Chine."

# A sentence with the answers so far, then the kind and the items of its next question.
REPORT = f"""
Il atteint la grange et la ferme.
verbal coordination: Il atteint la ferme / Il ferme la grange

Le pilote ferme la porte.
category: Le pilote ferme (adjectif) la (pronom) porte (verbe)
/ Le pilote ferme (verbe) la (article) porte (nom)

Un savant compromis a été arrêté hier.
category: Un savant (adjectif) compromis (nom) a été arrêté hier
/ Un savant (nom) compromis (adjectif) a été arrêté hier

Devant cette somme, il hésite.
category: Devant (préposition : en face de) cette somme, il hésite
/ Devant (verbe : je dois) cette somme, il hésite

Il parle depuis l'école de cuisine.
argument structure: Il parle depuis l'école à propos de cuisine
/ Il parle depuis (l'école de cuisine)

Il parle de l'école de cuisine.
argument structure: Il parle depuis l'école à propos de cuisine
/ Il parle depuis l'école de cuisine / Il parle à propos de l'école de cuisine

{LYONNAISE}
argument structure: Il parle depuis l'école à propos de cuisine
/ Il parle depuis l'école de cuisine / Il parle à propos de l'école de cuisine

{LYONNAISE} > Il parle à propos de l'école de cuisine
subordination: l'(école lyonnaise) de cuisine / l'école de (cuisine lyonnaise)

{VASE}
argument structure: de Chine, le capitaine a rapporté un vase
/ Le capitaine a rapporté un (vase de Chine)

{VASE} > Le capitaine a rapporté un (vase de Chine)
word sense: officier qui commande une unité militaire
/ officier qui commande un navire de commerce / chef d'une équipe sportive

{PARC}
argument structure: dans le parc, Marie voit l'homme / Marie voit l'(homme dans le parc)

{PARC} > dans le parc, Marie voit l'homme
argument structure: avec un télescope, dans le parc, Marie voit l'homme
/ (dans le parc avec un télescope), Marie voit l'homme

{PARC} > Marie voit l'(homme dans le parc)
argument structure: avec un télescope, Marie voit l'(homme dans le parc)
/ Marie voit l'((homme avec un télescope) dans le parc)
/ Marie voit l'(homme (dans le parc avec un télescope))

Le magistrat juge les enfants coupables.
argument structure: Le magistrat juge coupables les enfants
/ Le magistrat juge les (enfants coupables)

On étudie l'évolution de la bourse et des investissements.
noun coordination: On étudie des investissements / On étudie l'évolution des investissements

On étudie l'évolution de la structure du réseau et des investissements.
noun coordination: On étudie des investissements / On étudie l'évolution des investissements
/ On étudie l'évolution de la structure des investissements

L'évolution de la structure du réseau et des investissements est étudiée.
noun coordination: L'évolution des investissements
/ L'évolution de la structure des investissements

Il prend des cahiers et des classeurs noirs.
adjective coordination: Il prend (des cahiers noirs) et (des classeurs noirs)
/ Il prend (des cahiers) et (des classeurs noirs)

Il prend des cahiers, des stylos et des classeurs noirs.
adjective coordination: Il prend (des cahiers noirs), (des stylos noirs) et (des classeurs noirs)
/ Il prend (des cahiers), (des stylos noirs) et (des classeurs noirs)
/ Il prend (des cahiers), (des stylos) et (des classeurs noirs)

Elle épouse un professeur de droit anglais.
subordination: un (professeur anglais) de droit / un professeur de (droit anglais)

L'école de cuisine lyonnaise ouvre ses portes.
subordination: L'(école lyonnaise) de cuisine / L'école de (cuisine lyonnaise)

Pierre fait porter des chocolats à Lucie.
semantic role: Pierre fait porter des chocolats pour Lucie
/ Pierre fait porter des chocolats par Lucie

Je vous parle de la tour Eiffel.
syntactic function: Je vous parle depuis la tour Eiffel
/ Je vous parle à propos de la tour Eiffel

Je vote pour ma mère.
syntactic function: Je vote en prenant la place de ma mère / Je vote en faveur de ma mère

Quel auteur cite ce conférencier ?
argument order: Un auteur cite un conférencier / Un conférencier cite un auteur
"""

OTHER_WORDS = """
j'aime la maison et la porte
verbal coordination: j'aime la porte / je porte la maison

La belle porte le voile
category: La belle (adjectif) porte (nom) le (pronom) voile (verbe)
/ La belle (nom) porte (verbe) le (article) voile (nom)

le jeune muet dort
category: le jeune (adjectif) muet (nom) dort / le jeune (nom) muet (adjectif) dort

Paul rêve du bureau d'école
argument structure: Paul rêve depuis le bureau à propos d'école
/ Paul rêve depuis le bureau d'école / Paul rêve à propos du bureau d'école

Lucie a envoyé un avocat de Paris > de Paris, Lucie a envoyé un avocat
word sense: personne qui défend une cause en justice / fruit de l'avocatier

Paul observe un chat sous la tour avec ses enfants > Paul observe un (chat sous la tour)
argument structure: avec ses enfants, Paul observe un (chat sous la tour)
/ Paul observe un ((chat avec ses enfants) sous la tour)
/ Paul observe un (chat (sous la tour avec ses enfants))

Marie pense que Paul voit l'homme du parc
argument structure: du parc, Marie pense que Paul voit l'homme
/ Marie pense que du parc, Paul voit l'homme / Marie pense que Paul voit l'(homme du parc)

Elle trouve la maison verte
argument structure: Elle trouve verte la maison / Elle trouve la (maison verte)

Il juge une femme et un homme coupables
argument structure: Il juge coupables une femme et un homme
/ Il juge (une femme coupable) et (un homme coupable)

Il épouse la mère du magistrat et des enfants
noun coordination: Il épouse des enfants / Il épouse la mère des enfants

Paul et Marie ou Lucie dorment
noun coordination: ((Paul et Marie) ou Lucie) / Paul et (Marie ou Lucie)

Marie pense que Paul dort et Lucie mange
verbal coordination: (Marie pense que Paul dort) et (Lucie mange)
/ Marie pense que (Paul dort) et (Lucie mange)

Il atteint le jardin et la ferme
verbal coordination: Il atteint la ferme / Il la ferme

Elle regarde l'homme et l'épouse
verbal coordination: Elle regarde l'épouse / Elle épouse l'homme / Elle l'épouse

Je vote pour des enfants
syntactic function: Je vote en prenant la place d'enfants / Je vote en faveur d'enfants

Il parle depuis l'école d'hommes
argument structure: Il parle depuis l'école à propos d'hommes / Il parle depuis (l'école d'hommes)

je suis mobile
syntactic function: je suis mobile (masculin) / je suis mobile (féminin)

Elle regarde une pomme, des maisons ou des jardins verts
adjective coordination: Elle regarde (une pomme verte), (des maisons vertes) ou (des jardins verts)
/ Elle regarde (une pomme), (des maisons vertes) ou (des jardins verts)
/ Elle regarde (une pomme), (des maisons) ou (des jardins verts)

Paul voit le chat et la femme dans le jardin
argument structure: dans le jardin, Paul voit le chat et la femme
/ Paul voit (le chat dans le jardin) et (la femme dans le jardin)
/ Paul voit le chat et la (femme dans le jardin)

la clé de la porte rouge
subordination: la (clé rouge) de la porte / la clé de la (porte rouge)

Ils font envoyer une lettre à Marie
semantic role: Ils font envoyer une lettre pour Marie / Ils font envoyer une lettre par Marie

Elle lui a parlé des jardins
syntactic function: Elle lui a parlé depuis les jardins / Elle lui a parlé à propos des jardins

Paul vote pour le pilote
syntactic function: Paul vote en prenant la place du pilote / Paul vote en faveur du pilote

Quelles femmes regardent les chats ?
argument order: Des femmes regardent des chats / Des chats regardent des femmes

Quelle femme observe Paul ?
argument order: Une femme observe Paul / Paul observe une femme

il l'aime
syntactic function: il l'(lui) aime / il l'(elle) aime

Paul mange et dort dans le jardin
argument structure: dans le jardin, Paul mange et dort / Paul mange et (dort dans le jardin)

Paul mange une pomme dans le jardin et dort
argument structure: Paul (mange dans le jardin) une pomme et dort
/ Paul mange une (pomme dans le jardin) et dort

Il parle de la maison et du jardin
syntactic function: Il parle depuis la maison et depuis le jardin
/ Il parle à propos de la maison et à propos du jardin

Il parle aux enfants
syntactic function: « aux enfants » va avec « parle » (et dit où, quand ou comment)
/ « aux enfants » va avec « parle » (et dit à qui ou à quoi)

Marie rêve de Paul
syntactic function: « de Paul » va avec « rêve » (et dit d'où, comment ou pourquoi)
/ « de Paul » va avec « rêve » (et dit de qui ou de quoi)

Il parle au jardin
syntactic function: Il parle en étant au jardin / Il parle en s'adressant au jardin

Pierre fait porter des chocolats aux enfants
argument structure: « aux enfants » va avec « porter » / « aux enfants » va avec « chocolats »

Pierre fait porter des chocolats aux enfants > « aux enfants » va avec « porter »
syntactic function: « aux enfants » va avec « porter » (et dit où, quand ou comment)
/ « aux enfants » va avec « porter » (et dit à qui ou à quoi)
/ « aux enfants » va avec « porter » (et dit par qui)

Dans le jardin de la maison, il dort
subordination: (Dans le jardin) (de la maison), il dort / (Dans le jardin de la maison), il dort

Nous avons rapporté un vase de Chine
argument structure: de Chine, nous avons rapporté un vase / Nous avons rapporté un (vase de Chine)
"""

ENGLISH = """
Time flies like an arrow.
category: Time (noun) flies (noun) like (verb) an arrow
/ Time (noun) flies (verb) like (preposition) an arrow
/ Time (verb) flies (noun) like (preposition) an arrow

She saw the man on the hill with the telescope
argument structure: on the hill, she saw the man / She saw the (man on the hill)

she watches the dog and ducks
verbal coordination: she watches ducks / she ducks

Kim likes the garden of the man and the woman
noun coordination: Kim likes the woman / Kim likes the garden of the woman

old men and women sleep
adjective coordination: (old men) and (old women) / (old men) and (women)

big old men and women sleep
adjective coordination: (big old men) and (big old women) / (big old men) and (women)
/ (big old men) and (big women)

the dogs and cats sleep
noun coordination: (the dogs) and (the cats) / (the dogs) and (cats)

two dogs and cats sleep
noun coordination: two (dogs and cats) / (two dogs) and (cats)

Kim often eats and sleeps
verbal coordination: Kim (often eats) and (often sleeps) / Kim (often eats) and (sleeps)

Kim likes old dogs and cats in the park
argument structure: in the park, Kim likes old dogs and cats
/ Kim likes (old dogs in the park) and (cats in the park)
/ Kim likes (old dogs in the park) and (old cats in the park)
/ Kim likes old dogs and (cats in the park)

Kim can eat and sleep in the park
argument structure: in the park, Kim can eat and sleep
/ Kim can (eat in the park) and (sleep in the park) / Kim can eat and (sleep in the park)

the dog of the man in the park barks
subordination: the (dog in the park) of the man / the dog of the (man in the park)

Kim voted for Sandy
syntactic function: Kim voted in place of Sandy / Kim voted in favour of Sandy

the sheep slept
syntactic function: the sheep (one) slept / the sheep (several) slept

Kim puts the book on the table in the garden
argument structure: on the table, Kim puts the book / Kim puts the (book on the table)

I saw the dog
word sense: perceived with the eyes / cut with a toothed blade

Kim likes the bank
word sense: a business that keeps and lends money / the land along a river
"""


def cases(language, text):
    for block in text.strip().split("\n\n"):
        first, *rest = block.split("\n")
        kind, _, items = " ".join(rest).partition(": ")
        yield pytest.param(language, first.split(" > "), kind, items.split(" / "), id=first)


@pytest.mark.parametrize(
    ("language", "so_far", "kind", "items"),
    [*cases("fr", REPORT), *cases("fr", OTHER_WORDS), *cases("en", ENGLISH)],
)
def test_the_question(language, so_far, kind, items):
    assert after(language, *so_far) == (kind, items)


def test_the_items_lead_to_the_readings_that_they_say():
    dialogue = shipped("fr").parse("Il atteint la grange et la ferme").ask()
    dialogue.answer(asked(dialogue)[1].index("Il ferme la grange") + 1)
    (tree,) = dialogue.forest
    assert [node.label for node in tree.subtrees() if node.span == (6, 7)] == ["V"]
    dialogue = shipped("fr").parse("Pierre fait porter des chocolats à Lucie").ask()
    dialogue.answer(asked(dialogue)[1].index("Pierre fait porter des chocolats par Lucie") + 1)
    (tree,) = dialogue.forest
    roles = [node.structure["HEAD.ROLE"] for node in tree.subtrees() if node.label == "P"]
    assert roles == ["agent"]


def test_a_sense_is_asked_of_one_occurrence_of_a_word():
    dialogue = shipped("en").parse("the bank likes the bank").ask()
    prompts = []
    while dialogue.question:
        prompts.append(dialogue.question.prompt.partition(": ")[2])
        dialogue.answer(len(prompts))
    assert prompts == ["the (bank) likes the bank", "the bank likes the (bank)"]
    senses = [node.model["$sense"] for node in dialogue.forest[0].subtrees() if node.name == "bank"]
    assert senses == [1, 2]


def test_the_verb_s_construction_comes_before_its_dependents_and_senses_last():
    sentence = "la belle ferme du capitaine voit le professeur de droit anglais dans le parc"
    dialogue, kinds = shipped("fr").parse(sentence).ask(), []
    while dialogue.question:
        kinds.append(dialogue.question.kind)
        dialogue.answer(1)
    assert kinds == ["category", "argument structure", "subordination", "word sense"]


def test_a_list_of_tokens_is_elided_too():
    dialogue = shipped("fr").parse(["Marie", "voit", "l'", "homme", "dans", "le", "parc"]).ask()
    assert asked(dialogue)[1][0] == "dans le parc, Marie voit l'homme"
