"""What ACE loads, we load: with its counts, and a warning at each slip."""

import pytest
from slip_cases import CLEAN, GNU, SLIPS, YAK, files, noun, write

import cdlogic

pytestmark = pytest.mark.filterwarnings("ignore::cdlogic.CdlogicWarning")
CASES = SLIPS | CLEAN


def counts(grammar, words):
    return {word: grammar.parse(f"{word} run").count for word in words}


def marked_places(folder, texts):
    for name, text in texts.items():
        for number, line in enumerate(text.split("\n"), 1):
            if "¦" in line:
                yield str(folder / name), number, line.index("¦") + 1


def places(found):
    return sorted(each.location[:3] for each in found)


@pytest.mark.parametrize("name", CASES)
def test_counts_and_warnings_compiled_and_cached(tmp_path, name):
    texts, expected = CASES[name]
    write(tmp_path, texts)
    for grammar in (cdlogic.load(tmp_path), cdlogic.load(tmp_path)):
        assert counts(grammar, expected) == expected
        assert places(grammar.warnings) == sorted(marked_places(tmp_path, texts))


@pytest.mark.parametrize("name", SLIPS)
def test_check_lists_a_slip_and_a_strict_load_refuses_it(tmp_path, name):
    texts = SLIPS[name].files
    marked = sorted(marked_places(write(tmp_path, texts), texts))
    assert places(f for f in cdlogic.check(tmp_path) if f.kind == "load-warning") == marked
    with pytest.raises(cdlogic.InputError) as caught:
        cdlogic.load(tmp_path, strict=True)
    assert caught.value.location[:3] in marked


@pytest.mark.slow
@pytest.mark.parametrize(
    "name", [name for name, case in CASES.items() if not case.files["filters.tdl"]]
)
def test_a_rewritten_copy_has_the_same_counts(tmp_path, name):
    texts, expected = CASES[name]
    homograph = noun("yak", "yak_too").replace("thing", "deed")
    write(tmp_path / "given", texts | {"entries.tdl": f"{homograph}\n{texts['entries.tdl']}"})
    cdlogic.factor(tmp_path / "given", tmp_path / "factored")
    cdlogic.expand(tmp_path / "factored", tmp_path / "expanded")
    for copy in ("factored", "expanded"):
        assert counts(cdlogic.load(tmp_path / copy), expected) == expected


@pytest.mark.parametrize(
    ("more", "count"),
    [
        (", LID deed, ARGS ( < > | < sign > )", 2),
        (", KIND deed, ARGS ( < > | < sign > )", 2),
        (", KIND deed, ARGS ( < > | [ FIRST thing, FIRST deed ] )", 1),
    ],
)
def test_a_slip_leaves_the_choices_of_its_entry_alone(tmp_path, more, count):
    write(tmp_path / "given", files(entries=noun("yak", more=more)))
    cdlogic.expand(tmp_path / "given", tmp_path / "expanded")
    for copy in ("given", "expanded"):
        assert counts(cdlogic.load(tmp_path / copy), ["yak"]) == {"yak": count}


@pytest.mark.parametrize(
    ("parts", "said"),
    [
        ({"entries": YAK.replace("]", "] & [ KIND ¦deed ]")}, "thing and deed do not unify"),
        ({"entries": noun("yak", more=", MORE ¦whole")}, "do not unify"),
        ({"entries": noun("yak", more=", ARGS.¦LID deed")}, "cannot have the feature LID"),
        (
            {"types": "t := sign & [ MORE < thing, deed >, MORE [ FIRST #a, REST.FIRST ¦#a ] ]."},
            "do not unify",
        ),
        ({"entries": f"{YAK} ¦& [ MORE bare ]."}, "expected a name"),
        ({"entries": f"{YAK[:-1]}¦\n{GNU}"}, "no final dot"),
        ({"lexical": "mark :=\n¦%sufix (* s)\nform."}, "expected %prefix"),
        ({"types": "¦pet : = stem.", "entries": "yak := pet."}, "undefined type 'pet'"),
        ({"types": "¦note\npet := stem.", "entries": "yak := pet."}, "undefined type 'pet'"),
        ({"types": '¦:include "pets".', "entries": "yak := pet."}, "undefined type 'pet'"),
        ({"others": {"top.tdl": "¦Dear reader.\nNo grammar is here."}}, "nothing is defined"),
    ],
)
def test_what_ace_refuses_is_an_error_at_its_cause(tmp_path, parts, said):
    texts = files(**parts)
    with pytest.raises(cdlogic.InputError) as caught:
        cdlogic.load(write(tmp_path, texts))
    assert [caught.value.location[:3]] == list(marked_places(tmp_path, texts))
    assert said in str(caught.value)


def test_a_misspelt_feature_gets_a_suggestion(tmp_path):
    (warning,) = cdlogic.load(write(tmp_path, SLIPS["no type's feature"].files)).warnings
    assert warning.hint == "Did you mean 'KIND'?"


@pytest.mark.parametrize(
    ("config", "main", "forms"),
    [
        ("", "<a/m.rpp\n<b/m.rpp", ["z"]),
        ("preprocessor-modules := b/m.rpp.", "<a/m.rpp\n>m", ["z"]),
        ("preprocessor-modules := b/m.rpp.", ">m\n<a/m.rpp", ["y"]),
        ("¦preprocessor-modules := gone.rpp a/m.rpp.", ">m", ["y"]),
        ("", "<a/m.rpp\n<¦c/m.rpp", ["y"]),
        ("", ">¦gone\n>off", ["x"]),
        ("", "¦ !x\tq\n¦what\n!x\tr", ["r"]),
    ],
)
def test_the_files_of_a_tokenizer(tmp_path, config, main, forms):
    modules = {"main.rpp": main, "a/m.rpp": "!x\ty", "b/m.rpp": "!y\tz", "off.rpp": "!x\to"}
    texts = files(config=f"preprocessor := main.rpp.\n{config}", others=modules)
    write(tmp_path, texts)
    for grammar in (cdlogic.load(tmp_path), cdlogic.load(tmp_path)):
        assert [token.form for token in grammar.tokenize("x").tokens] == forms
        assert places(grammar.warnings) == sorted(marked_places(tmp_path, texts))
