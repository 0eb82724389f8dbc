"""An input with far too many words is refused without being read to its end."""

from itertools import repeat

import pytest
from cli.command_line import COMPOUNDS, run, written

import cdlogic
from cdlogic.words.tokenizer import Tokenizer


def recorded(monkeypatch, owner, method):
    lengths, original = [], getattr(owner, method)

    def recording(self, text, *rest, **limits):
        if not limits:  # or else this call only checks the text's length, by further calls
            lengths.append(len(text))
        return original(self, text, *rest, **limits)

    monkeypatch.setattr(owner, method, recording)
    return lengths


@pytest.mark.parametrize("text", ["le pilote ", "la;"])
@pytest.mark.parametrize("method", ["parse", "quasi_trees"])
def test_only_the_beginning_of_a_text_is_tokenized(monkeypatch, text, method):
    french, lengths = cdlogic.load("fr"), recorded(monkeypatch, Tokenizer, "tokenize")
    with pytest.raises(cdlogic.LimitError, match="over 1,000 words"):
        getattr(french, method)(text * 400_000)
    assert 0 < sum(lengths) < 20_000


def test_only_the_beginning_is_looked_up_and_the_next_line_is_parsed(monkeypatch, tmp_path):
    lengths = recorded(monkeypatch, cdlogic.Dictionary, "lattice")
    words, text = written(tmp_path, "d.dic", "pilote,.N:ms\n"), "le pilote " * 100_000
    result = run("parse", "fr", "--dictionary", words, "--json", text, "le pilote")
    assert (result.status, result.column("readings")) == (1, [None, 1])
    assert 0 < sum(lengths) < 20_000


def test_a_long_text_of_few_words_is_parsed():
    oxen = cdlogic.loads(COMPOUNDS, limits=cdlogic.Limits(words=3))
    assert oxen.parse(f"ox{' ' * 100_000}" * 3).count == 2


def test_endless_words():
    with pytest.raises(cdlogic.LimitError, match="over 1,000 words"):
        cdlogic.loads(COMPOUNDS).parse(repeat("ox"))


def test_yy_tokens_past_the_limit_are_not_read(tmp_path):
    tokens = [f'({n}, {n}, {n + 1}, 1, "ox", 0, "null")' for n in range(4)]
    lines = " ".join([*tokens, "(damaged"]), " ".join(tokens[:3])
    grammar = written(tmp_path, "g.cfg", COMPOUNDS)
    refused, parsed = run("parse", grammar, "--yy", "--json", "--max-words", 3, *lines).records
    assert (refused["error"], parsed["readings"]) == ("the input has over 3 words", 2)
