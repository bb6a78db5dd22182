"""What the decoder scores a translation by. Logarithms are to base 2."""

# In the order of the columns below, with the default weights.
WEIGHTS = {
    "forward": 0.3,
    "backward": 0.3,
    "lexical_forward": 0.1,
    "lexical_backward": 0.15,
    "rare_pair": -0.3,
    "rare_source": 0.0,
    "similarity": 1.0,
    "dropped_content": -1.5,
    "added_content": -1.0,
    "dropped_function": 0.0,
    "added_function": 0.0,
    "deleted": -1.0,
    "copied": 0.5,
    "unknown": -10.0,
    "words": 3.0,
    "phrases": -0.3,
    "monotone": 0.4,
    "swap": 0.4,
    "discontinuous": 0.4,
    "distortion": -0.5,
    "language_model": 1.0,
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
    WORDS,
    PHRASES,
    MONOTONE,  # from here on, a feature depends on the phrase before
    SWAP,
    DISCONTINUOUS,
    DISTORTION,
    LANGUAGE_MODEL,
) = range(FEATURES)
