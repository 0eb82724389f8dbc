from pathlib import Path

import pytest

from cdlogic.errors import InputError
from cdlogic.formats import tdl
from cdlogic.grammar.description import Settings

CONFIG = 'grammar-top := "../top.tdl".\nparsing-roots := root.\n'
RULES = ":begin :instance :status lex-rule. past_rule := t. :end :instance."


@pytest.fixture
def load(tmp_path):
    """Writes the files, and loads the first."""

    def write_and_load(files):
        for name, text in files.items():
            (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / name).write_bytes(text if isinstance(text, bytes) else text.encode())
        return tdl.load(tmp_path / next(iter(files)))

    return write_and_load


@pytest.fixture
def configured(load):
    def load_with(settings, files=None):
        return load({"ace/config.tdl": CONFIG + settings, "top.tdl": RULES, **(files or {})})

    return load_with


def names(sources):
    return [Path(source.name).name for source in sources]


def test_includes_are_relative_and_take_the_status_around_them(load):
    grammar = load(
        {
            "top.tdl": 'a := b. :begin :instance :status LEX-ENTRY. :include "words/all".'
            ":begin :type. c := a. :end :type. cat :+ c. :end :instance.",
            "words/all.tdl": ':include "nouns.tdl".',
            "words/nouns.tdl": "Cat := a.\r\nforêt := a.".encode("utf-16"),
        }
    )
    assert list(grammar.types) == ["a", "c"]
    entries = grammar.instances["lex-entry"]
    assert {name: len(entry.pieces) for name, entry in entries.items()} == {"cat": 2, "forêt": 1}
    assert names(grammar.sources) == ["top.tdl", "all.tdl", "nouns.tdl"]
    assert [Path(name).name for name in grammar.absent] == ["irregs.tab", "vanilla.rpp", "semi.vpm"]
    assert (grammar.settings, grammar.warnings) == (Settings(), [])


@pytest.mark.parametrize(("name", "said"), [("top", "includes itself"), ("lost", "lost.tdl")])
def test_bad_includes_are_located(load, name, said):
    with pytest.raises(InputError, match=said) as raised:
        load({"top.tdl": ':include "more".', "more.tdl": f'\n:include "{name}".'})
    assert str(raised.value.location).endswith("more.tdl:2:1")


def test_a_top_level_file_finds_the_files_of_a_matrix_grammar(load):
    beside = {"irregs.tab": "ate PAST_RULE eat", "repp/vanilla.rpp": ": ", "semi.vpm": "* <> *"}
    grammar = load({"top.tdl": RULES, **beside})
    assert grammar.irregular_forms == [("ate", "past_rule", "eat")]
    assert (grammar.tokenizer.main.text, grammar.absent) == (": ", [])


def test_omitted_settings_are_those_of_ace(configured):
    grammar = configured("")
    assert grammar.settings == Settings(
        label_path=("LNAME",),
        lex_rels_path=(),
        deleted_daughters=(),
        packing_restrictor=(),
        ortho_max_rules=7,
    )
    assert (list(grammar.set_at), grammar.tokenizer, grammar.warnings) == (["roots"], None, [])


def test_settings(configured):
    grammar = configured(
        """null-type := *Null*. orth-path := morph
          orth. ; why
        parsing-roots :+ Fragment.
        chart-dependencies := "A b" "C".
        ortho-max-rules := 3.""",
        {"top.tdl": "a := < >."},
    )
    settings = grammar.settings
    assert (settings.orth_path, settings.roots) == (("MORPH", "ORTH"), ("root", "fragment"))
    assert settings.chart_dependencies == ((("A", "B"), ("C",)),)
    assert (settings.ortho_max_rules, grammar.set_at["ortho_max_rules"].line) == (3, 7)
    assert grammar.types["a"][0].body.parts[0].text == "*null*"


def test_a_config_may_override_one_that_it_includes(load):
    grammar = load(
        {
            "mine.tdl": ':include "ace/base".\nparsing-roots := other.',
            "ace/base.tdl": CONFIG,
            "top.tdl": "a := b.",
        }
    )
    assert (grammar.settings.roots, list(grammar.types)) == (("other",), ["a"])
    assert (names(grammar.sources)[0], grammar.warnings) == ("mine.tdl", [])


@pytest.mark.parametrize(
    ("setting", "said"),
    [
        ("ortho-max-rules := many.", "whole number"),
        ('chart-dependencies := "A".', "pairs"),
        ("list-type := a b.", "one value"),
        ('preprocessor := "lost.rpp".', "lost.rpp"),
        ('preprocessor := "lost.rpp.\nversion := "v".', "not closed"),
    ],
)
def test_bad_settings_are_located(configured, setting, said):
    with pytest.raises(InputError, match=said) as raised:
        configured(setting)
    assert raised.value.location.line == 3


def test_a_config_needs_a_grammar(load):
    with pytest.raises(InputError, match="does not set grammar-top"):
        load({"config.tdl": "orth-path := STEM."})


def test_only_what_could_change_readings_is_warned_about(configured):
    grammar = configured(
        'maxent-model := "lost.mem". transfer := enabled. token-type := token.\n'
        "english-pos-tagger := no. orth-paht := STEM.",
        {
            "top.tdl": ":begin :instance :status idiom-rule. a := t. b := t. :end :instance."
            ":begin :instance :status token-mapping-rule. :end :instance."
            ':begin :instance :status trigger-rule. :include "lost". :end :instance.'
        },
    )
    transfer, misspelt, idioms = grammar.warnings
    assert "transfer" in transfer.message
    assert (misspelt.location.line, misspelt.hint) == (4, "Did you mean 'orth-path'?")
    assert "idiom-rule are ignored without a non-idiom-root" in idioms.message


def test_a_flood_of_warnings_is_kept_whole():
    warnings = tdl.loads("a := b.\n" * 500).warnings
    assert [warning.location.line for warning in warnings] == list(range(2, 501))


def test_irregular_forms(configured):
    grammar = configured(
        'irregular-forms := ../a.tab "../b.tab" lost.tab. irregular-form-rule-suffix := _rule.',
        {"a.tab": '"\n; why\nate PAST eat\nmice PLURAL mouse\nodd\n"', "b.tab": "ran\tpast\trun"},
    )
    assert grammar.irregular_forms == [("ate", "past_rule", "eat"), ("ran", "past_rule", "run")]
    assert [warning.location[1:3] for warning in grammar.warnings] == [(3, 1), (4, 6), (5, 1)]


def test_irregular_forms_are_found_above_the_config(configured):
    assert configured("", {"irregs.tab": "ate past_rule eat"}).irregular_forms[0].form == "ate"


def test_labels_and_tokenizer_files(configured):
    grammar = configured(
        'parse-node-labels := "../labels.tdl". preprocessor := "../repp/main.rpp".'
        " preprocessor-modules := ../other/xml.rpp.",
        {
            "labels.tdl": "np := label.",
            "repp/main.rpp": ">xml\n<quotes.rpp\n>1\n>lost\n",
            "repp/quotes.rpp": "<shared.txt\n",
            "repp/shared.txt": "",
            "other/xml.rpp": "",
        },
    )
    assert list(grammar.instances["label"]) == ["np"]
    assert names(grammar.tokenizer.modules) == ["xml.rpp", "quotes.rpp", "shared.txt"]
    assert set(grammar.tokenizer.modules) < set(grammar.sources)
    assert [Path(name).name for name in grammar.absent] == ["irregs.tab", *["lost.rpp"] * 2]


BY_CODE = "quickcheck-code := qc.tdl."
BY_INSTANCE = 'quickcheck-instance := paths.\n:include "qc".'
INSTANCE = ':begin :instance. paths := t & [ ARGS "1", ARGS.A [ B "2", C "0" ] ]. :end :instance.'


@pytest.mark.parametrize(
    ("setting", "files"),
    [
        (BY_CODE, {"ace/qc.tdl": "/* POP */ REC(1) PUSH(A) PUSH(B) REC(2) POP PUSH(C) REC(0)"}),
        (BY_INSTANCE, {"ace/qc.tdl": INSTANCE}),
        ("quickcheck-instance := paths.", {"top.tdl": INSTANCE}),
    ],
)
def test_quick_check_paths(configured, setting, files):
    grammar = configured(setting, files)
    assert grammar.settings.quick_check_paths == (("A", "C"), (), ("A", "B"))
    assert "paths" not in grammar.instances.get("instance", {})


@pytest.mark.parametrize("setting", [BY_CODE, BY_INSTANCE])
@pytest.mark.parametrize("text", [None, "POP", ":begin :instance. paths := [", "\0\0\0"])
def test_a_bad_quick_check_file_is_not_fatal(configured, setting, text):
    grammar = configured(f"{setting}\northo-max-rules := 2.", text and {"ace/qc.tdl": text})
    assert (grammar.settings.quick_check_paths, grammar.settings.ortho_max_rules) == ((), 2)
    assert "quick check" in grammar.warnings[-1].message
