"""Which pairs a dictionary keeps. Look-ups in a part use these too, and cannot wait for NumPy."""

MIN_RELATIVE_SCORE = 0.01
ENOUGH_PROBABILITY = 0.15  # whatever the score: a rare word may have a very common translation
# A pair linked n times needs WEAK_SUPPORT / n² of the weight of the word's heaviest translation.
WEAK_SUPPORT = 0.9
OTHER_TAG_SUPPORT = 0.18  # and one with another part of speech needs this much of it
# A multiword unit was selected for being some word's translation, which inflates p(word | unit). So
# its score is multiplied by PHRASE_WEIGHT where a single word has RIVAL_SHARE of its weight.
PHRASE_WEIGHT, RIVAL_SHARE = 0.25, 0.4
PARTIAL_SHARE = 0.75  # the share of its pairs from which a translation is only a fragment of one
# Function words with no counterpart are linked to whatever stands near: た to "the". So a pair with
# a function word or pronoun must account for this much of the rarer word's occurrences.
MIN_FUNCTION_COVERAGE = 0.15
# A word that is left in Latin letters gives way to a translation with this share of its count.
MIN_TRANSLATED_SHARE = 0.1
