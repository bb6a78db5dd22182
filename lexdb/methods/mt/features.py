"""The features of the decoder's log-linear model: a translation scores Σ weight · feature.

docs/methods/decoder.md defines each one. Logarithms are to base 2.
"""

# In the order of the columns below, with the default weights.
WEIGHTS = {
    "forward": 0.85,
    "backward": 0.3,
    "lexical_forward": 0.2,
    "lexical_backward": 0.5,
    "rare_pair": -1.0,
    "rare_source": -0.4,
    "similarity": 2.5,
    "dropped_content": -1.3,
    "added_content": -0.4,
    "dropped_function": -0.35,
    "added_function": 0.1,
    "deleted": -2.7,
    "copied": 0.0,
    "unknown": -11.0,
    "untranslated": -0.5,
    "inserted": 0.0,
    "words": 3.0,
    "phrases": -0.6,
    "monotone": 0.5,
    "swap": 0.7,
    "discontinuous": 0.8,
    "distortion": -0.45,
    "language_model": 1.0,
    "joint_model": 0.0,
    "reverse_joint_model": 0.0,
}
# The defaults where there are joint models. `words` is for sentences of equal length.
JOINT_WEIGHTS = WEIGHTS | {
    "forward": 0.9,
    "lexical_forward": 0.15,
    "lexical_backward": 0.1,
    "rare_source": -0.1,
    "similarity": 6.0,
    "added_content": 0.0,
    "added_function": 0.2,
    "deleted": -3.0,
    "untranslated": -1.0,
    "words": 3.5,
    "phrases": -1.7,
    "monotone": 0.65,
    "joint_model": 0.8,
    "reverse_joint_model": 0.45,
}
FEATURES = len(WEIGHTS)

(
    FORWARD,
    BACKWARD,
    LEXICAL_FORWARD,
    LEXICAL_BACKWARD,
    RARE_PAIR,
    RARE_SOURCE,
    SIMILARITY,
    DROPPED_CONTENT,
    ADDED_CONTENT,
    DROPPED_FUNCTION,
    ADDED_FUNCTION,
    DELETED,
    COPIED,
    UNKNOWN,
    UNTRANSLATED,
    INSERTED,
    WORDS,
    PHRASES,
    MONOTONE,  # from here on, a feature depends on the phrase before
    SWAP,
    DISCONTINUOUS,
    DISTORTION,
    LANGUAGE_MODEL,
    JOINT_MODEL,
    REVERSE_JOINT_MODEL,  # of a whole translation, so it only reranks
) = range(FEATURES)
