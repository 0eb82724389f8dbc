"""The files of inflection: graphs, their text notation, morphologies, DELAS and DELAC lines."""
