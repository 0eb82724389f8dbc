"""A grammar from the cache reads its graphs and entries only when it needs them."""

import sys

import pytest
from mapping_cases import Case

import cdlogic
from cdlogic.errors import InputError
from cdlogic.formats import cache

pytestmark = [
    pytest.mark.filterwarnings("ignore::cdlogic.CdlogicWarning"),
    pytest.mark.skipif(sys.platform == "win32", reason="the file is read whole there"),
]


@pytest.fixture
def config(tmp_path, monkeypatch):
    monkeypatch.setattr(cache, "_MOST_READ_WHOLE", 0)
    path = Case().write(tmp_path)
    cdlogic.load(path)
    return path


def test_only_the_words_of_a_sentence_are_unpacked(config):
    grammar = cdlogic.load(config)
    assert grammar.parse("a b").count == 6
    lexicon = grammar._compiled.lexicon
    assert set(lexicon.entries._entries) == {"a", "b"}
    assert lexicon.entry_counts() == {"x": 1, "a": 2, "b": 3, "c": 5, "ab": 7}
    assert lexicon.entry_counts() == {word: len(each) for word, each in lexicon.entries.items()}


def test_a_grammar_outlives_its_file_in_the_cache(config):
    grammar = cdlogic.load(config)
    Case(entries='c_5 := word & [ STEM < "c" > ].').write(config.parent)
    assert cdlogic.load(config).parse("c").count == 6
    cache._file_for(config, 200).unlink()
    assert grammar.parse("c").count == 5


def test_a_file_that_is_cut_short_under_a_grammar_is_an_error(config):
    grammar = cdlogic.load(config)
    cache._file_for(config, 200).write_bytes(b"")
    with pytest.raises(InputError, match="cut short"):
        grammar.parse("c")
    assert cdlogic.load(config).parse("c").count == 5
