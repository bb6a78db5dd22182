"""How alike a candidate and its centre are, which decides where there are no labels.

Synonyms are translated alike and used alike. Two terms of one language have

    similarity = weight · √translations · (√cos + bonuses)

or 1 if they are variants. `translations` is the Bhattacharyya coefficient of their translations,
and cos the cosine of their context vectors. The weight is 1, or less if one adds a head to the
other. Two pairs have the lesser of their sides' similarities.
"""

import numpy as np

from lexdb.methods.arrays import Float32s, Mask

SIDES = ("source", "target")

THRESHOLDS = {"precision": 0.24, "f": 0.13}
LEAST_BONUS = 0.05  # rare terms share no context
FORM_BONUS = 0.25  # times the edit similarity
COMPOUND_BONUS = 0.15  # the other side's terms are compounds, which seldom have two meanings
LOANWORD_BONUS = 0.1  # one of the terms is in katakana, or is a romanisation
RECURRENCE_BONUS = 0.05  # both pairs recur, and their terms are nearly always translated alike
TRANSLATED_ALIKE = 0.8
NEW_HEAD_WEIGHT = 0.6

Features = dict[str, Float32s]  # by name, a value for each candidate


def similarities(features: Features) -> Features:
    """Whether each side's terms are variants, their similarity, and that of the two pairs."""
    source, target = (_features_of(features, side) for side in SIDES)
    romanised, recur = (features[name] > 0 for name in ("romanised", "recur"))
    columns: dict[str, Float32s | Mask] = {}
    for name, own, other in zip(SIDES, (source, target), (target, source), strict=True):
        variants = _are_variants(own, other, romanised)
        alike = _similarity(own, other, recur) * ~_name_different_things(own, romanised)
        columns[f"{name}_variants"] = variants
        columns[f"{name}_similarity"] = np.where(variants, 1, alike)
    columns["similarity"] = np.minimum(columns["source_similarity"], columns["target_similarity"])
    return {name: column.astype(np.float32) for name, column in columns.items()}


def _similarity(own: Features, other: Features, recur: Mask) -> Float32s:
    nested = own["longer"] + own["shorter"] > 0
    # Without spaces, what is added makes a narrower term (もち米), or at the end another (要素名).
    extended = nested & (own["unspaced"] > 0)
    weight = np.where(extended & (own["head_differs"] > 0), NEW_HEAD_WEIGHT, 1)
    bonuses = (
        LEAST_BONUS
        + FORM_BONUS * own["edit"] * ~extended
        + COMPOUND_BONUS * other["compound"]
        + LOANWORD_BONUS * np.maximum(own["one_katakana"], own["one_romanised"])
        + RECURRENCE_BONUS * (recur & ~nested & (own["translations"] > TRANSLATED_ALIKE))
    )
    similarity = weight * np.sqrt(own["translations"]) * (own["contexts"] + bonuses)
    return np.asarray(np.minimum(similarity, 1), np.float32)


def _are_variants(own: Features, other: Features, romanised: Mask) -> Mask:
    """Whether they differ at most in spelling, endings or function words.

    Kana may stand for Han characters (煉瓦, レンガ), but not in a name, which has many homophones.
    """
    kana_for_name = (own["letters"] == 0) & (romanised | (own["names_differ"] > 0))
    read_alike = (own["reading"] > 0) & (own["han_differs"] == 0) & ~kana_for_name
    reworded = (own["content_words"] > 0) & (other["stems"] > 0)
    spelt_alike = own["spelling"] + own["stems"] + own["one_unit"] > 0
    return np.asarray(spelt_alike | read_alike | reworded)


def _name_different_things(own: Features, romanised: Mask) -> Mask:
    """Two numbers, or two names or homophones with one romanisation: 義元 and 良基, Yoshimoto."""
    homophones = (own["han_differs"] > 0) & (romanised | (own["names_differ"] > 0))
    return homophones | (own["numbers_differ"] * own["both_numbered"] > 0)


def _features_of(features: Features, side: str) -> Features:
    names = [name for name in features if name.startswith(side)]
    return {name.removeprefix(f"{side}_"): features[name] for name in names}
