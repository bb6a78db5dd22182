"""A distributional thesaurus: context vectors, their nearest neighbours, and sets of those."""
