"""Pictures, pages and the widget, as Chromium lays them out."""

import json
import os
import re
import shutil

import pytest
from click.testing import CliRunner
from picture_cases import HOSTILE, NOUNS, SHEEP, every_kind, grammar_of, long_lattice

import cdlogic
from cdlogic.cli.main import cdlogic as command

pytestmark = pytest.mark.slow

# In milliseconds. Nothing here is timed, so only a hang may take this long.
PATIENCE = 300_000
FLAGS = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]
# The pairs of texts that overlap, and the texts that leave their SVG or card.
FAULTS = """() => {
  const faults = [], boxes = [];
  const walker = document.createTreeWalker(document.body, NodeFilter.SHOW_TEXT);
  for (let node; (node = walker.nextNode()); ) {
    const parent = node.parentElement, range = document.createRange();
    if (!node.data.trim() || !parent.checkVisibility()) continue;
    range.selectNode(node);
    const frame = parent.closest("svg, .cd-card, .cd-matrix")?.getBoundingClientRect();
    for (const box of range.getClientRects()) {
      const out = frame && Math.max(frame.left - box.left, box.right - frame.right,
                                    frame.top - box.top, box.bottom - frame.bottom);
      if (out > 1) faults.push(["clipped", node.data]);
      for (const [other, text] of boxes) {
        const wide = Math.min(box.right, other.right) - Math.max(box.left, other.left);
        const tall = Math.min(box.bottom, other.bottom) - Math.max(box.top, other.top);
        if (wide > 2 && tall > 3) faults.push([text, node.data]);
      }
      boxes.push([box, node.data]);
    }
  }
  return { faults, texts: boxes.length };
}"""
# For each hyphen in a row of a card, whether the next character is on another line.
BROKEN_AFTER_A_SIGN = """() => [...document.querySelectorAll(".cd-row")].flatMap((row) => {
  const letters = [], walker = document.createTreeWalker(row, NodeFilter.SHOW_TEXT);
  row.closest("details")?.setAttribute("open", "");
  for (let node; (node = walker.nextNode()); )
    for (let at = 0; at < node.length; at++) {
      const range = document.createRange();
      range.setStart(node, at), range.setEnd(node, at + 1);
      letters.push([node.data[at], range.getBoundingClientRect().bottom]);
    }
  return letters.flatMap(([letter, y], at) => (letter == "-" ? [letters[at + 1][1] > y + 3] : []));
})"""
# As anywidget does: the module renders into an element, and talks to Python through a model.
HOST = """async ([script, shown]) => {
  const listeners = [];
  const model = {
    get: () => shown, on: (_, listener) => listeners.push(listener), off() {},
    async send(message) { shown = await toPython(message); listeners.forEach((f) => f()); },
  };
  const module = await import(URL.createObjectURL(new Blob([script], {type: "text/javascript"})));
  module.default.render({ model, el: document.querySelector("main") });
}"""


@pytest.fixture(scope="module")
def browser():
    """If CDLOGIC_CHROMIUM names a browser, the tests cannot skip."""
    named = os.environ.get("CDLOGIC_CHROMIUM")
    program = named or shutil.which("chromium") or shutil.which("chromium-browser")
    if not named:
        pytest.importorskip("playwright", reason="the browser tests need playwright")
        if not program:
            pytest.skip("the browser tests need chromium on PATH, or CDLOGIC_CHROMIUM")
    from playwright.sync_api import expect, sync_playwright

    expect.set_options(timeout=PATIENCE)
    with sync_playwright() as driver:
        started = driver.chromium.launch(executable_path=program, args=FLAGS, timeout=PATIENCE)
        yield started
        started.close()


@pytest.fixture
def visit(browser):
    """Opens a local file. The test fails if that raises an error or a dialog, or loads more."""
    page, trouble = browser.new_page(viewport={"width": 1000, "height": 800}), []
    page.set_default_timeout(PATIENCE)
    page.on("pageerror", trouble.append)
    page.on("dialog", lambda dialog: (trouble.append(dialog.message), dialog.dismiss()))
    allowed = set()

    def check(route):
        if route.request.url in allowed:
            route.continue_()
        else:
            trouble.append(route.request.url)
            route.abort()

    page.route("**/*", check)

    def open_file(path, scheme="light"):
        allowed.add(path.as_uri())
        page.emulate_media(color_scheme=scheme)
        page.goto(path.as_uri())
        return page

    yield open_file
    page.close()
    assert not trouble


def notebook(folder, *outputs, ink="#000"):
    body = "".join(f"<div>{output}</div>" for output in outputs)
    path = folder / "notebook.html"
    path.write_bytes(
        f'<!DOCTYPE html><meta charset="utf-8"><body style="color:{ink}">{body}'.encode()
    )
    return path


def run(*arguments):
    return CliRunner().invoke(command, list(map(str, arguments)), catch_exceptions=False)


@pytest.mark.slow
def test_no_text_is_clipped_or_overlaps_another(visit, tmp_path):
    french = cdlogic.load("fr")
    things = [
        *every_kind("Wörter睡觉WWWWWWWWWWWWWWWWWWWW").values(),
        french.entry("ferme"),
        french.parse("la belle ferme la porte"),
        french.quasi_trees("la belle ferme la porte"),
        cdlogic.loads(NOUNS).parse("bank " * 18)[10**12],
        long_lattice(40),
    ]
    outputs = [output for thing in things for output in (thing._repr_html_(), thing.svg())]
    found = visit(notebook(tmp_path, *outputs)).evaluate(FAULTS)
    assert found["texts"] > 1000
    assert found["faults"] == []


@pytest.mark.reference
def test_the_erg_is_drawn_cleanly_and_its_sign_is_folded(visit, tmp_path, unpacked):
    grammar = cdlogic.load(unpacked("erg-2007"))
    forest = grammar.parse("Abrams chased Browne in the garden with a stick.")
    sign, network = forest[0].structure, forest.quasi_trees()
    outputs = [sign._repr_html_(), sign.svg(), forest._repr_html_(), forest.svg(), network.svg()]
    page = visit(notebook(tmp_path, *outputs))
    assert page.locator(".cd-avm").bounding_box()["height"] < 1400
    assert page.evaluate(FAULTS)["faults"] == []


def test_no_line_ends_between_a_sign_and_its_feature(visit, tmp_path):
    lines = "\n".join(f"S[{'A' * length}=1, -AUX] -> 'w'" for length in range(14, 32))
    page = visit(notebook(tmp_path, cdlogic.loads(f"% start S\n{lines}").parse("w")._repr_html_()))
    page.set_viewport_size({"width": 300, "height": 800})
    assert page.evaluate(BROKEN_AFTER_A_SIGN) == [False] * 36


def test_a_tall_tree_leaves_its_residue_in_sight(visit, tmp_path):
    grammar = cdlogic.loads("S -> 'a' S | B\nB[F=(x | y)] -> 'b'")
    page = visit(notebook(tmp_path, grammar.parse("a " * 60 + "b")._repr_html_()))
    assert page.locator("svg").first.bounding_box()["height"] > 2000
    assert page.locator(".cd-card").bounding_box()["y"] < 900
    assert page.evaluate(FAULTS)["faults"] == []


def test_a_folded_matrix_opens_at_a_click(visit, tmp_path):
    inner = ", ".join(f"F{rank}=v{rank}" for rank in range(80))
    structure = cdlogic.structure(f"[BIG=[{inner}], SMALL=[A=(x | y)]]")
    page = visit(notebook(tmp_path, structure._repr_html_()))
    assert page.get_by_text("x", exact=True).is_visible()
    assert not page.get_by_text("v79").is_visible()
    page.locator("details:not([open]) > summary").click()
    assert page.get_by_text("v79").is_visible()


def test_a_picture_takes_the_ink_of_the_notebook(visit, tmp_path):
    tree = cdlogic.loads(SHEEP).parse("sheep sleep")[0]
    outputs = tree._repr_html_(), tree.structure._repr_html_()
    page = visit(notebook(tmp_path, *outputs, ink="rgb(238, 238, 238)"))
    for selector, paint in (("svg text", "fill"), (".cd-matrix", "borderLeftColor")):
        ink = page.locator(selector).first.evaluate(f"e => getComputedStyle(e).{paint}")
        assert ink == "rgb(238, 238, 238)"


@pytest.mark.parametrize("scheme", ["light", "dark"])
def test_what_stands_alone_follows_the_theme(visit, tmp_path, scheme):
    def is_dark(selector, paint):
        colour = page.locator(selector).first.evaluate(f"e => getComputedStyle(e).{paint}")
        return max(map(int, re.findall(r"\d+", colour))) < 64

    cdlogic.structure("[A=b]").svg(tmp_path / "a.svg")
    page = visit(tmp_path / "a.svg", scheme)
    assert is_dark("rect", "fill") == (scheme == "dark") != is_dark("text", "fill")
    run("residue", "fr", "le pilote ferme la porte", "--html", tmp_path / "a.html")
    page = visit(tmp_path / "a.html", scheme)
    assert is_dark("body", "backgroundColor") == (scheme == "dark") != is_dark("text", "fill")


def test_words_that_look_like_code_are_shown_and_not_run(visit, tmp_path):
    for word in HOSTILE[::3]:
        outputs = [thing._repr_html_() for thing in every_kind(word).values()]
        page = visit(notebook(tmp_path, *outputs))
        assert page.locator("script, img").count() == 0
        shown = page.locator(".cdlogic").all_text_contents()
        assert [word in text for text in shown] == [True] * len(outputs)


def test_the_page_of_a_suite_explains_its_failures(visit, tmp_path):
    (tmp_path / "g.fcfg").write_text(SHEEP)
    (tmp_path / "s.txt").write_text(f"sheep sleep\ndog sleep\n1: sheep slept\n{HOSTILE[0]}\n")
    result = run("test", tmp_path / "g.fcfg", tmp_path / "s.txt", "--html", tmp_path / "t.html")
    assert result.exit_code == 1
    page = visit(tmp_path / "t.html")
    assert page.title() == "Test of g.fcfg on s.txt"
    assert page.get_by_text("1 passed, 3 failed").is_visible()
    verdicts = page.locator("td:nth-child(2)").all_inner_texts()
    assert verdicts == ["ok", "FAIL", "FAIL", "FAIL"]
    clash, too_many, unknown = page.locator("section").all()
    assert re.search("sg ≠ pl|pl ≠ sg", clash.inner_text())
    assert too_many.locator("svg").count() == 2
    assert f"unknown word '{HOSTILE[0]}'" in unknown.inner_text()
    assert page.evaluate(FAULTS)["faults"] == []


def test_the_page_of_a_residue_has_its_counts(visit, tmp_path):
    word = HOSTILE[0]
    (tmp_path / "g.fcfg").write_text(grammar_of(word))
    arguments = tmp_path / "g.fcfg", f"{word} {word}", "--json", "--html", tmp_path / "r.html"
    record = json.loads(run("residue", *arguments).stdout)
    page = visit(tmp_path / "r.html")
    assert page.get_by_text(f"{word} {word} {record['readings']} readings").is_visible()
    counts = [str(each["readings"]) for c in record["choices"] for each in c["alternatives"]]
    assert counts
    # The page leads with the choices that settle most, and JSON keeps the sentence's order.
    assert sorted(page.locator(".cd-figure").all_text_contents()) == sorted(counts)
    assert page.locator("script").count() == 0


def test_clicks_narrow_the_widget_and_undo_takes_them_back(visit, tmp_path):
    pytest.importorskip("anywidget")
    from playwright.sync_api import expect

    widget = cdlogic.loads(NOUNS).parse("bank bank bank").widget()

    def to_python(message):
        widget._handle_custom_msg(message, [])
        return widget.get_state()["_shown"]

    page = visit(notebook(tmp_path, "<main></main>"))
    page.expose_function("toPython", to_python)
    page.evaluate(HOST, [widget.get_state()["_esm"], widget.get_state()["_shown"]])

    def left(count):
        headline = page.locator(".cd-line .cd-accent").first
        expect(headline).to_have_text(f"{count} reading{'s' * (count > 1)}")
        assert widget.forest.count == count

    def button(name):
        return page.get_by_role("button", name=re.compile(f"^{re.escape(name)}")).first

    left(16)
    expect(button("Undo")).to_be_disabled()
    assert "SENSE=lender" not in page.locator("svg").text_content()
    button("lender").click()
    left(8)
    assert "SENSE=lender" in page.locator("svg").text_content()
    button("shore").click(modifiers=["Shift"])
    left(4)
    assert page.locator("svg").text_content().count("SENSE=lender") >= 2
    button("1.").click()
    left(2)
    button("Undo").click()
    left(4)
    button("Start again").click()
    left(16)
