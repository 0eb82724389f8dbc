"""Ranks the readings of a forest by a log-linear model, exactly and without listing them.

labels      what a model calls a rule, an entry or a word
table       the model: a weight for each feature, and the ancestries that it tells apart
uniform     splits a forest with choices until each step has one label and one number of models
local       the forest as local trees: a mother's label with its daughters'
contexts    the local trees again, once for each ancestry that matters: a hypergraph
sums        the best derivation, inside sums and expectations on that hypergraph
ranking     the derivations in order, and the probabilities of readings and steps
merging     for training: the same local trees in fewer nodes
likely      for training: the features that the likely readings have
"""
