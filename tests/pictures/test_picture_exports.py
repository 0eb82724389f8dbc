"""SVG, LaTeX, CSV, pages and the terminal, without a browser."""

import copy
import csv
import html
import os
import pickle
import re
import runpy
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from click.testing import CliRunner
from picture_cases import DEN, HOSTILE, NOUNS, SHEEP, every_kind, long_lattice, texts

import cdlogic
from cdlogic import InputError, Lattice, Token
from cdlogic.cli.main import cdlogic as command
from cdlogic.display.residue import residue_lines
from cdlogic.display.svg.metrics import text_width

TEX_WORDS = ["a_b%", "<script>", "=1+1,]", r"\input{x}", "#$&~^"]


def run(*arguments):
    return CliRunner().invoke(command, list(map(str, arguments)), catch_exceptions=False)


@pytest.mark.parametrize("word", HOSTILE)
def test_text_stays_text_in_svg_and_html(word):
    for kind, thing in every_kind(word).items():
        assert word in "".join(texts(thing.svg())), kind
        markup = thing._repr_html_()
        assert word in html.unescape(re.sub("<[^>]*>", "", markup)), kind
        assert not re.search("<script|<img", markup + thing.svg()), kind


def test_characters_that_xml_forbids_are_spelled_out():
    assert r"a\x00\x1b\ud800" in texts(Lattice.linear(["a\0\x1b\ud800"]).svg())


def test_mathjax_is_kept_away_from_names():
    assert "mathjax_ignore" in cdlogic.structure(DEN)._repr_html_()


@pytest.mark.parametrize("word", ["=1+1", "+1", "-1", "@SUM(A1)"])
def test_text_stays_text_in_csv(tmp_path, word):
    forest = cdlogic.loads(f"S[A=(x | y)] -> '{word}'").parse([word])
    forest.residue().to_csv(tmp_path / "r.csv")
    rows = list(csv.DictReader((tmp_path / "r.csv").read_text("utf-8-sig").splitlines()))
    assert {row["input"] for row in rows} == {f"'{word}"}
    assert not [cell for row in rows for cell in row.values() if cell[0] in "=+-@"]


def latex_of_awkward_text():
    quoted = [f"'{word}'" for word in TEX_WORDS]
    tree = cdlogic.loads(f"S[a_b=c_d] -> {' '.join(quoted)}").parse(TEX_WORDS)[0]
    written = f"[a_b%=$x_y({' | '.join(quoted)}), L=[(1)[A=1, B=2], ->(1)]] :where !$x_y[1]"
    return tree.latex(), cdlogic.structure(written).latex()


def test_text_stays_text_in_latex():
    for latex in latex_of_awkward_text():
        assert r"a\_b\%" in latex
        assert r"\textless{}script\textgreater{}" in latex
        assert r"\textbackslash{}input\{x\}" in latex
        assert not re.search(r"(?<!\\)[%_#^~<>]", latex)


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="pdflatex is not installed")
def test_the_latex_compiles(tmp_path):
    if subprocess.run(["kpsewhich", "forest.sty"], capture_output=True).returncode:
        pytest.skip("LaTeX's forest package is not installed")
    start = r"\documentclass{article}\usepackage{amsmath,xcolor,forest}\begin{document}"
    (tmp_path / "a.tex").write_text(
        "\n\n".join([start, *latex_of_awkward_text(), r"\end{document}"])
    )
    arguments = ["pdflatex", "-halt-on-error", "-no-shell-escape", "-draftmode", "a.tex"]
    done = subprocess.run(arguments, cwd=tmp_path, stdin=subprocess.DEVNULL, capture_output=True)
    assert done.returncode == 0, done.stdout


def test_svg_is_written_whole_or_not_at_all(tmp_path):
    den = cdlogic.structure(DEN)
    assert den.svg(tmp_path / "den.svg") == (tmp_path / "den.svg").read_text("utf-8")
    for place in (tmp_path / "absent" / "den.svg", tmp_path):
        with pytest.raises(InputError, match="cannot write"):
            den.svg(place)
    assert [path.name for path in tmp_path.iterdir()] == ["den.svg"]


def test_the_readme_picture_is_current():
    script = runpy.run_path(str(Path(__file__).parents[2] / "docs" / "images" / "draw.py"))
    assert script["PICTURE"].read_text("utf-8") == script["drawn"](), "run docs/images/draw.py"


def test_why_is_still_a_tuple():
    causes = cdlogic.loads(SHEEP).parse("dog sleep").why()
    assert isinstance(causes, tuple)
    assert causes == (causes[0],)
    assert repr(causes) == repr(tuple(causes))
    assert pickle.loads(pickle.dumps(causes)).svg() == copy.deepcopy(causes).svg() == causes.svg()
    assert re.findall('"cd-bad">(dog|sleep)<', causes._repr_html_()) == ["dog", "sleep"]


@pytest.mark.parametrize(
    ("sentence", "marked"),
    [
        ("a dogs sees a dog", "[a] [dogs] sees a dog"),
        ("a dog sees a dogs", "a dog sees [a] [dogs]"),
    ],
)
def test_why_marks_the_one_of_two_like_words_that_clashes(sentence, marked):
    grammar = cdlogic.loads(
        "S -> NP 'sees' NP\nNP -> D[N=?n] N[N=?n]\nD[N=sg] -> 'a'\nN -> 'dog'\nN[N=pl] -> 'dogs'"
    )
    page = grammar.parse(sentence).why()._repr_html_()
    line = re.search('<div class="cd-line">(.*?)   ', page)[1]
    assert re.sub('<span class="cd-bad">(.*?)</span>', r"[\1]", line) == marked


def test_why_does_not_repeat_the_word_of_a_production():
    assert "on 'dog'" not in " ".join(texts(cdlogic.loads(SHEEP).parse("dog sleep").why().svg()))


def test_long_productions_are_shown_by_what_tells_them_apart():
    same = ", ".join(f"FEATURE{rank}=value" for rank in range(8))
    grammar = cdlogic.loads(
        "% start S\nS -> X X\n"
        + "".join(f"X[{same}, AGR=[{sign}PL, PER=3], LAST=z] -> 'w'\n" for sign in "+-")
    )
    lines = list(residue_lines(grammar.parse("w w").residue().choices))
    shown = [f"    2  X[..., AGR=[{sign}PL, ...], ...] -> 'w'" for sign in "+-"]
    assert lines == ["  w  (entry; word 1)", *shown, "  w  (entry; word 2)", *shown]


def test_the_words_of_an_attachment_outlast_the_shortening_of_its_rule():
    same = ", ".join(f"FEATURE{rank}=value" for rank in range(8))
    rules = "".join(f"S[{same}, K={rank}] -> X X\n" for rank in (1, 2))
    residue = cdlogic.loads(f"% start S\n{rules}X -> 'a' | 'b'").parse("a b").residue()
    shown = [line for line in residue_lines(residue.choices) if "->" in line]
    assert shown == [f"    1  [a] [b] S[..., K={rank}] -> X X" for rank in (1, 2)]


def test_the_words_of_a_deep_tree_hang_from_their_phrases():
    def lines_of_words(depth):
        svg = cdlogic.loads("S -> 'a' S | 'a'").parse("a " * depth)[0].svg()
        return len(set(re.findall(r' y="([\d.]+)"[^>]*>a<', svg)))

    assert (lines_of_words(10), lines_of_words(40)) == (1, 40)


def test_greek_and_cyrillic_letters_have_their_own_widths():
    # In Liberation Sans, at a size of 1000.
    for word, width in {"щшжюм": 3732, "ιτι": 839}.items():
        assert text_width(word, 1000) == pytest.approx(width, rel=0.05)


def test_latex_makes_no_quotation_mark_of_two_signs():
    latex = cdlogic.structure("[A='', B=',,']").latex()
    assert "{'{}'}" in latex
    assert ",{}," in latex


def test_a_page_says_what_it_had_no_time_to_explain(tmp_path, monkeypatch):
    monkeypatch.setattr("cdlogic.corpus.pages._MOST_SECONDS_TO_EXPLAIN", -1)
    (tmp_path / "s.txt").write_text("la pilotes ferme\n*la porte\n")
    arguments = ["test", "fr", str(tmp_path / "s.txt"), "--html", str(tmp_path / "t.html")]
    CliRunner().invoke(command, arguments)
    page = (tmp_path / "t.html").read_text("utf-8")
    assert re.findall(r"`cdlogic (\w+)` waits", page) == ["why", "residue"]


@pytest.mark.parametrize("option", ["--html", "--csv"])
def test_a_dash_does_not_become_a_file(tmp_path, monkeypatch, option):
    monkeypatch.chdir(tmp_path)
    result = CliRunner().invoke(command, ["residue", "fr", "la porte", option, "-"])
    assert result.exit_code == 2
    assert f"{option} does not write to standard output" in result.stderr
    assert not list(tmp_path.iterdir())


def test_a_long_lattice_wraps_and_loses_no_word():
    lattice = long_lattice(600)
    svg = lattice.svg()
    assert int(re.search(r'width="(\d+)"', svg)[1]) < 1000
    assert sorted(t for t in texts(svg) if "word" in t) == sorted(t.form for t in lattice.tokens)
    assert "svg() draws it all" in lattice._repr_html_()


def test_a_lattice_shows_dead_ends_and_words_that_no_path_reaches():
    lattice = Lattice([Token(0, 3, "a"), Token(0, 1, "b"), Token(2, 3, "c")])
    assert {"a", "b", "c"} <= set(texts(lattice.svg()))


def test_choices_with_one_label_say_where_they_are():
    shown = texts(cdlogic.loads(NOUNS).parse("bank bank").residue().svg())
    assert [text for text in shown if "word" in text] == [", word 1", ", word 2"]


@pytest.mark.slow
def test_counts_beyond_floats_have_their_bars():
    values = " | ".join(f"v{rank}" for rank in range(10))
    features = ", ".join(f"F{rank}=({values})" for rank in range(310))
    assert "--share:10.0%" in cdlogic.structure(f"[{features}]").residue()._repr_html_()


def test_a_deep_tree_needs_no_recursion():
    limits = cdlogic.Limits(words=2000)
    tree = cdlogic.loads("S -> S 'a' | 'b'", limits=limits).parse("b" + " a" * 1100)[0]
    assert texts(tree.svg()).count("S") == tree.pretty(80).count("S") == 1101


def test_a_tree_too_wide_for_the_terminal_is_an_outline():
    tree = cdlogic.loads(SHEEP).parse("sheep sleep")[0]
    assert tree.pretty().splitlines() == [
        "         S",
        "    ┌────┴─────┐",
        "N[NUM=pl]  V[NUM=pl]",
        "    │          │",
        "  sheep      sleep",
    ]
    assert tree.pretty(19) == "S\n├─N[NUM=pl] sheep\n└─V[NUM=pl] sleep"


@pytest.mark.parametrize(
    ("arguments", "drawn", "plain"),
    [
        (["unify", "[A=(x | y), B=z]"], "⎡ A { x ∨ y } ⎤", "[A=(x | y), B=z]"),
        (["parse", "g.cfg", "a b", "--trees", "1"], "┌┴─┐", "(S a b)"),
    ],
)
def test_a_terminal_gets_pictures_and_a_pipe_does_not(
    tmp_path, monkeypatch, arguments, drawn, plain
):
    pty = pytest.importorskip("pty")
    monkeypatch.chdir(tmp_path)
    Path("g.cfg").write_text("S -> 'a' 'b'")
    screen, terminal = pty.openpty()
    whole = [sys.executable, "-X", "utf8", "-m", "cdlogic", *arguments]
    subprocess.run(whole, stdout=terminal, env=os.environ | {"TERM": "xterm"}, check=True)
    shown = os.read(screen, 1 << 16).decode()
    os.close(screen), os.close(terminal)
    piped = run(*arguments).stdout
    assert (drawn in shown, plain in shown) == (True, False)
    assert (drawn in piped, plain in piped) == (False, True)


@pytest.fixture
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("g.fcfg").write_text(NOUNS)
    Path("s.txt").write_text("4: bank bank\nbank bank bank\n")


@pytest.mark.usefixtures("files")
@pytest.mark.parametrize("start", ["test g.fcfg s.txt", "residue g.fcfg --suite s.txt"])
class TestPages:
    def test_a_page_changes_no_output_and_names_no_folder(self, start):
        assert run(*start.split(), "--html", "p.html").stdout == run(*start.split()).stdout
        assert str(Path.cwd()) not in Path("p.html").read_text("utf-8")

    @pytest.mark.parametrize("place", ["g.fcfg", "./s.txt", "absent/p.html", "."])
    def test_a_bad_place_is_refused_before_the_run(self, start, place):
        result = run(*start.split(), "--html", place)
        assert (result.exit_code, result.stdout) == (2, "")
        assert re.search("would overwrite|cannot write", result.stderr)
        assert Path("g.fcfg").read_text() == NOUNS

    def test_a_sentence_past_a_limit_is_on_the_page(self, start):
        assert run(*start.split(), "--html", "p.html", "--max-words", 2).exit_code == 1
        assert re.search("bank bank bank.*3 (words|tokens)", Path("p.html").read_text("utf-8"))


@pytest.mark.usefixtures("files")
def test_an_interrupted_run_leaves_a_page_that_says_so(monkeypatch):
    def interrupted(outcomes, _total):
        yield next(outcomes)
        raise KeyboardInterrupt

    monkeypatch.setattr("cdlogic.cli.test.with_progress", interrupted)
    run("test", "g.fcfg", "s.txt", "--html", "p.html")
    assert "stopped after 1 of 2 items" in Path("p.html").read_text("utf-8")
