"""The files of inflection: graphs, their text notation, morphologies, DELAS and DELAC lines.

Read `library.py` first, which finds a language's graphs. `delas.py` reads the lemmas to inflect.
"""
