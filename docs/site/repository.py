"""A MkDocs hook that makes pages, written to be read in the repository, work as a site.

The README becomes the home page. Any other file outside docs/ that a page links to is brought in
under repository/, and the link is pointed there. A link to a file that does not exist is left as it
is, for MkDocs to report.
"""

import posixpath
import re
from pathlib import Path

from mkdocs.structure.files import File

ROOT = Path(__file__).parents[2]
_CODE_OR_LINK = re.compile(
    r"^```.*?^```$|`[^`\n]*`|(?<=\]\()([^():\s#]+)", re.MULTILINE | re.DOTALL
)
_KEPT_AS_THEY_ARE = (".md", ".ipynb")


def _place(path):
    """Where a file of the repository is among the site's. Source text gets a page of its own."""
    if path.startswith("docs/"):
        return path.removeprefix("docs/")
    if path == "README.md":
        return "index.md"
    return f"repository/{path}" + ("" if path.endswith(_KEPT_AS_THEY_ARE) else ".md")


def _relinked(path, linked):
    """A page's text with the links that it has on the site. Their files are added to `linked`."""

    def relink(found):
        target = posixpath.normpath(posixpath.join(posixpath.dirname(path), found[1] or ""))
        if not found[1] or not (ROOT / target).is_file():
            return found[0]
        linked.append(target)
        return posixpath.relpath(_place(target), posixpath.dirname(_place(path)) or ".")

    text = _CODE_OR_LINK.sub(relink, (ROOT / path).read_text(encoding="utf-8"))
    # In code in a table, a code host reads `\|` as a bar, but MkDocs would keep the backslash.
    return re.sub(r"(?m)^\|.*", lambda row: re.sub("`[^`]*`", _with_bare_bars, row[0]), text)


def _with_bare_bars(code):
    return code[0].replace("\\|", "|")


def _anchor(heading, separator):
    return re.sub(r"[^\w -]", "", heading).lower().replace(" ", separator)


def on_config(config):
    """Give a heading the anchor that a code host gives it."""
    config.mdx_configs.setdefault("toc", {})["slugify"] = _anchor


def on_files(files, config):
    paths = ["README.md", *(f"docs/{file.src_uri}" for file in files.documentation_pages())]
    done = set()
    for path in paths:  # which grows as links are found
        if path in done:
            continue
        done.add(path)
        if path.endswith(".md"):
            content = _relinked(path, paths)
        elif path.startswith("docs/"):
            continue
        elif path.endswith(_KEPT_AS_THEY_ARE):
            content = (ROOT / path).read_bytes()
        else:
            content = f"# {path}\n\n````text\n{(ROOT / path).read_text(encoding='utf-8')}\n````\n"
        if path.startswith("docs/"):
            files.get_file_from_path(_place(path)).content_string = content
        else:
            files.append(File.generated(config, _place(path), content=content))
    return files
