"""What a filled pattern is judged by. Its score is the sum of these features, weighted."""

import numpy as np

from lexdb.methods.text import Floats

(
    ALPHA,
    FORWARD,  # log₂ p(target phrase | source phrase)
    BACKWARD,
    LENGTH,  # the target's words
    BETA,
    GAMMA,
    LITERAL_WORDS,  # of the source
    VARIABLES,
    TOUCHING,  # neighbouring variables with no literal word between them
    OTHER_HEAD,  # fillers whose head is of another class than that of the span they replace
    OTHER_EDGE,  # the same for their first and their last words
    OTHER_START,  # the same for the first words of their translations
    OTHER_ENDING,  # translations whose last word has another tag or inflection
) = range(13)
PHRASE_FEATURES, FEATURES = LENGTH + 1, OTHER_ENDING + 1


def _weights(given: dict[int, float]) -> Floats:
    return np.array([given.get(feature, 0) for feature in range(FEATURES)], np.float32)


PUBLISHED = _weights({ALPHA: 1, BETA: 1, GAMMA: 1})
WEIGHTS = _weights(
    {
        ALPHA: 0.4,
        FORWARD: 0.7,
        BACKWARD: 0.5,
        LENGTH: 4,
        BETA: 0.4,
        GAMMA: 1,
        LITERAL_WORDS: 1,
        VARIABLES: 0,
        TOUCHING: -1,
        OTHER_HEAD: -3,
        OTHER_EDGE: -1,
        OTHER_START: -1,
        OTHER_ENDING: -2,
    }
)
