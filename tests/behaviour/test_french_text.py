"""`fr` with the French DELA, on sentences made up for this test (model-labelled) and on Sequoia."""

import importlib
from pathlib import Path

import pytest

import cdlogic

TREES = {
    "Il ne dort pas.": "(S (NP Il) (VP (Adv ne) (VP (V dort) (Adv pas))))",
    "Il se lave.": "(S (NP Il) (VP (Cl se) (V lave)))",
    "C'est bon.": "(S (NP C') (VP (V est) (A bon)))",
    "Il a 3 chats.": "(S (NP Il) (VP (V a) (NP (N (Det 3) (N chats)))))",
    "Jean dort.": "(S (NP Jean) (V dort))",
    "Il veut dormir.": "(S (NP Il) (VP (V veut) (V dormir)))",
    "Il y a un chat.": "(S (NP Il) (VP (V (Cl y) (V a)) (NP (Det un) (N chat))))",
    "Le chat qui dort mange.": "(S (NP (Det Le) (N (N chat) (CP (Rel qui) (V dort)))) (V mange))",
}


@pytest.fixture(scope="module")
def parse():
    try:
        words = cdlogic.Dictionary("fr")
    except cdlogic.InputError as error:
        pytest.skip(error.message)
    french = cdlogic.load("fr")
    return lambda text: french.parse(words.lattice(text))


@pytest.mark.parametrize("text", TREES)
def test_a_plain_sentence_has_its_one_tree(parse, text):
    assert list(map(str, parse(text))) == [TREES[text]]


@pytest.mark.parametrize(
    ("good", "bad"),
    [
        ("Elles se sont lavées.", "Elles se sont lavés."),
        ("Elles se sont lavé les mains.", "Elles se sont lavées les mains."),
        ("— Où as-tu mis les clés ?", "— Où a-tu mis les clés ?"),
        ("« Viens ici ! » cria l’épicier.", "« Viens ici ! » cria le épicier."),
        ("Je m’en vais.", "Je s’en vais."),
        ("Jean-Luc Morvan est né le 1er mai 1969.", "Jean-Luc Morvan a né le 1er mai 1969."),
        ("Les prix ont baissé de 2,5 %.", "Les prix a baissé de 2,5 %."),
        ("Il lui a interdit de fumer.", "Il lui a interdit fumer."),
        ("Qu'est-ce qu'un volcan ?", "Ce est qu'un volcan."),
        ("Elle a l'air fatiguée.", "Elle a l'air fatiguées."),
        ("Il lave et coupe les pommes.", "Il lave et coupent les pommes."),
        ("Seuls les enfants dorment.", "Seule les enfants dorment."),
        ("Il ne veut pas perdre de chien.", "Il perd de grand chien."),
        ("Le chat dont la queue est noire dort.", "Le chat dont la queue sont noires dort."),
        ("Les États membres votent.", "Les États lunettes votent."),
        ("Elle a promis de venir.", "Elle a promis de viendra."),
        ("Il est professeur de droit anglais.", "Il est professeur de droit anglaises."),
    ],
)
def test_a_sentence_parses_and_its_faulty_twin_does_not(parse, good, bad):
    assert (parse(good).count > 0, parse(bad).count) == (True, 0)


@pytest.mark.parametrize(
    ("text", "phrase"),
    [
        ("Il dort peu après minuit.", "peu après minuit"),
        ("Il dort un an après sa mort.", "un an après sa mort"),
        ("Il dort trois à cinq jours.", "trois à cinq"),
        ("Il aime une politique étrangère et de défense.", "étrangère et de défense"),
        ("Il voit des effets non mentionnés ici.", "non mentionnés ici"),
        ("Il voit le même chat que Paul.", "le même chat que Paul"),
        ("Il parle aux partis : PS et PC.", "aux partis : PS et PC"),
        ("Il dort, les chats étant dehors.", "les chats étant dehors"),
        ("Il n'a rien à dire.", "rien à dire"),
    ],
)
def test_some_reading_has_the_phrase(parse, text, phrase):
    def words(tree):
        return [tree] if isinstance(tree, str) else [w for c in tree.children for w in words(c)]

    assert phrase in {" ".join(words(node)) for tree in parse(text) for node in tree.subtrees()}


def dialogues(node):
    """For each way through a tree of questions, the items of each question."""
    if not node.get("question"):
        yield []
        return
    items = node["question"]["items"]
    for item in items:
        yield from ([[each["text"] for each in items], *rest] for rest in dialogues(item))


def test_an_attachment_is_asked_before_the_compound_that_it_may_break_up(parse):
    compound = [
        "« encre de Chine » est une expression toute faite",
        "non, chaque mot garde son sens",
    ]
    apart, together = parse("Il a rapporté une encre de Chine.").ask().tree()["question"]["items"]
    assert apart["text"] == "de Chine, il a rapporté une encre"
    assert together["text"] == "Il a rapporté une (encre de Chine)"
    assert not any(compound in each for each in dialogues(apart))
    assert all(each[0] == compound for each in dialogues(together))


@pytest.mark.parametrize(
    "text", ["La directrice dort.", "Les études montrent cela.", "Les soins médicaux durent."]
)
def test_a_fine_point_is_left_to_details(parse, text):
    forest = parse(text)
    texts = str(list(dialogues(forest.ask().tree())))
    assert not any(each in texts for each in ("sens de", "expression", "COMPS"))
    plain = forest.ask()
    while plain.question:
        plain.answer(1)
    assert (plain.ending, plain.forest.count > 1) == ("no plain question", True)
    assert len(list(dialogues(forest.ask(details=True).tree()))) == forest.count


@pytest.mark.parametrize(
    ("text", "items"),
    [
        (
            "Il vit un chat.",
            ["« vit » est une forme du verbe « vivre »", "« vit » est une forme du verbe « voir »"],
        ),
        (
            "Il lit un poème aux élèves.",
            ["« aux élèves » va avec « lit »", "« aux élèves » va avec « poème »"],
        ),
        (
            "Il reçoit aussi une lettre.",
            ["« aussi » va avec « une lettre »", "« aussi » va avec « reçoit »"],
        ),
        (
            "Il mange de la soupe.",
            [
                "« de la » veut dire ici « un peu de », « une part de »",
                "« de » indique ici un lien : origine, appartenance, cause ou sujet",
            ],
        ),
        (
            "La porte est fermée.",
            ["« fermée » décrit un état ou une qualité", "« fermée » dit une action qui est faite"],
        ),
    ],
)
def test_the_first_question_is_plain(parse, text, items):
    assert [item.text for item in parse(text).ask().question.items] == items


def test_an_answer_that_takes_in_a_compound_is_saved_and_replayed(parse, tmp_path):
    forest = parse("Il a rapporté une encre de Chine.")
    dialogue, again = forest.ask(), forest.ask()
    dialogue.answer(2)
    dialogue.save(tmp_path / "decisions.json")
    assert again.replay(tmp_path / "decisions.json") == []
    assert 1 < again.forest.count == dialogue.forest.count < forest.count


@pytest.mark.reference
@pytest.mark.usefixtures("reference", "parse")
def test_sequoia_meets_the_targets(monkeypatch):
    monkeypatch.syspath_prepend(Path(__file__).parents[2] / "benchmarks")
    french = importlib.import_module("french")
    rows = [row for row in french.coverage(french.annotated("dev")) if hasattr(row, "percent")]
    assert [str(row).endswith("| yes |") for row in rows] == [True] * 4
