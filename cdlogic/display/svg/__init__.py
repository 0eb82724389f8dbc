"""Pictures as SVG, laid out here so that no other program is needed.

Read `boxes` first. The other modules each draw one kind of thing as a `Box`, and `pictures` puts
those together.
"""
