import numpy as np
from scipy.sparse import csr_array

from lexdb.methods.synonyms.dice import Neighbours, build_index, cosine, nearest
from lexdb.methods.synonyms.translations import TranslationVectors, candidates, combine, tentative

from .sentences import corpus

WORDS = ["撮る", "写す", "乗る", "かかる", "買う", "購入する", "take", "buy"]
IDS = np.arange(len(WORDS), dtype=np.int32)


def test_an_ambiguous_translation_counts_only_where_the_contexts_agree():
    # Every verb has one slight context in common; two pairs have a telling one.
    weights = np.zeros((8, 7), np.float32)
    weights[:6, 6] = 1
    weights[range(6), [0, 0, 2, 3, 4, 4]] = 8
    classes = (IDS > 5).astype(np.int32)
    contexts = build_index(csr_array(weights), classes)
    vocabulary = corpus([" ".join(WORDS)])[0]
    scores = np.array([0.05, 0.05, 0.05, 0.05, 0.8, 0.05], np.float32)
    dictionary = TranslationVectors.of(
        IDS[:6], IDS[[6, 6, 6, 6, 7, 7]], scores, vocabulary, classes
    )
    searches = nearest(IDS, contexts, 5, min_shared=2), nearest(IDS, dictionary.index, 5)
    found = combine(candidates(*searches, contexts), contexts, dictionary)
    pairs = {(WORDS[a], WORDS[b]) for a, b in zip(found.words, found.others, strict=True) if a < b}
    assert pairs == {("撮る", "写す"), ("買う", "購入する")}


def test_which_weak_pairs_are_tentative():
    vocabulary, classes = corpus([" ".join(WORDS)])[0], 0 * IDS
    rows = IDS[:5], IDS[[6, 6, 6, 6, 6]], np.float32([0.5, 0.5, 0.001, 0.5, 0.5])
    sure = TranslationVectors.of(*(column[:3] for column in rows), vocabulary, classes)
    with_tentative = TranslationVectors.of(*rows, vocabulary, classes)
    # 乗る is used alike but hardly translated alike; 買う has only a tentative translation.
    contexts, shared = np.float32([0, 0.5, 0.05, 0.05, 0.5]), np.int32([0, 9, 1, 0, 9])
    found = tentative(Neighbours(0 * IDS[:5], IDS[1:6], contexts, shared), sure, with_tentative)
    assert [WORDS[other] for other in found.others] == ["写す", "かかる"]


def test_the_cosine():
    index = build_index(csr_array(np.array([[3, 4], [1, 0], [0, 0]], np.float32)), 0 * IDS[:3])
    assert np.allclose(cosine(IDS[[0, 0, 0]], IDS[:3], index), [1, 0.6, 0])
    assert np.allclose(index.mean_cosines, [0.3, 0.3, 0])
