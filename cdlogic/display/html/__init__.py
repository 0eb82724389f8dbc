"""Pictures as HTML, for notebooks and pages. Read `pictures` first.

None loads anything, and only the widget has a script.
"""
