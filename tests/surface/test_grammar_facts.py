"""What a grammar says of itself."""

from pathlib import Path

import cdlogic


def test_a_shipped_grammar_has_its_files_its_suite_and_tags():
    french = cdlogic.load("fr")
    assert Path(french.files[0]).name == "config.tdl"
    assert len(french.files) > 1
    assert all(Path(name).is_file() for name in french.files)
    assert french.suite == Path(french.files[0]).with_name("suite.txt")
    assert french.takes_tags


def test_a_users_grammar_has_no_suite(tmp_path):
    (path := tmp_path / "a.cfg").write_text("S -> 'a'")
    grammar = cdlogic.load(path)
    assert (grammar.files, grammar.suite, grammar.takes_tags) == ((str(path),), None, False)
    assert cdlogic.loads("S -> 'a'").suite is None
