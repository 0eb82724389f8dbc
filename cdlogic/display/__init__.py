"""Results as people see them: text, terminal drawings, HTML, SVG and LaTeX.

A result is first put in a form that knows no medium: `blocks` for a whole picture, `avm` for a
structure, `branches` for a tree. `terminal`, `html`, `svg` and `latex` then draw those. Read
`blocks` first. The other modules each word one kind of result.
"""
