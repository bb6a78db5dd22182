"""An expression's citation form, chosen from its attested variants.

The word that inflects takes its dictionary form only where it heads the expression, and that form
is attested or regular. Otherwise the commonest variant is cited, with the negation or the ending
that it nearly always has.
"""

import unicodedata
from collections import Counter
from collections.abc import Callable, Sequence
from functools import partial
from itertools import pairwise
from typing import NamedTuple

from lexdb.methods.expressions.rules import GAP, Token, is_negated, is_only_polite
from lexdb.methods.expressions.variants import Variant
from lexdb.methods.languages import UNSPACED_LANGS
from lexdb.methods.tags import NOUN_TAGS
from lexdb.methods.words.citation import is_oblique

NEARLY_ALWAYS = 0.85

_NEGATIONS = ("ない", "ぬ", "無い")
_PREDICATES = ("VERB", "ADJ", "AUX")
_UNINFLECTED = ("だ", "ぬ", "た", "り", "べし", "ごとし")  # each of their forms has its own use
_VOICES = ("れる", "られる", "せる", "させる")
# Tense, mood and the copula leave a predicate the word that it was.
_REGULAR_ENDINGS = ("た", "ます", "です", "だ", "う")

Tokens = tuple[Token, ...]


class Citation(NamedTuple):
    text: str
    words: tuple[str, ...]  # with GAP; equal for the polite and the plain negative
    completed: bool  # it has more words than were counted


def citation_form(
    lang: str, variants: Sequence[Variant], relations: Sequence[str], gaps: Sequence[bool]
) -> Citation:
    """`relations` and `gaps` are those of the usual occurrence."""
    before: Tokens = ()
    size = len(relations)
    if lang == "en" and is_negated(variants[0].tokens):
        variants = [Variant(own[1:], own[:1] + near, count) for own, near, count in variants]
        relations, gaps = relations[1:], gaps[1:]
    tokens = _commonest(variants)
    if lang == "ja":
        tokens = _japanese(variants, any(gaps))
    elif lang == "en":
        before, tokens = _english_negation(variants), _english(variants, relations)
    elif lang == "ko":
        tokens = _korean(variants)
    else:
        tokens = _attested(lang, variants)
    gap = Token(GAP, GAP, "PUNCT", GAP, False)
    cited = list(before)
    for i, token in enumerate(tokens):
        cited += [token, gap] if i < len(gaps) and gaps[i] else [token]
    words = _plain_negative(cited) if lang == "ja" else [token.form.lower() for token in cited]
    completed = len(before) + len(tokens) > size
    return Citation(_detokenise(lang, cited), (*words,), completed)


def head_noun(tokens: Sequence[Token]) -> int | None:
    """The index of the English noun whose number may vary. That of "at times" may not."""
    nouns = [i for i, token in enumerate(tokens) if token.upos in NOUN_TAGS]
    head = next((i for i in nouns if i + 1 not in nouns), None)
    if head is None or tokens[head].upos != "NOUN":
        return None
    governed = all(token.upos == "ADP" or token.symbol in ("a", "the") for token in tokens[:head])
    return None if head and governed else head


def _attested(lang: str, variants: Sequence[Variant]) -> Tokens:
    """The commonest variant that has its head as the lemma, which others may have to agree with."""
    tags = [token.upos for token in variants[0].tokens]
    head = next((tags.index(tag) for tag in ("VERB", "NOUN") if tag in tags), 0)
    variants = [v for v in variants if _is_lemma(v.tokens[head])] or variants
    nominative = [
        v
        for v in variants
        if not any(
            t.upos == "ADJ" and is_oblique(lang, t.form, v.tokens[-1].form) for t in v.tokens
        )
    ]
    return _commonest(nominative or variants)


def _korean(variants: Sequence[Variant]) -> Tokens:
    """Only the last word takes its dictionary form."""
    *before, last = tokens = _commonest(variants)
    frozen = last.xpos.endswith("ETM") and _frozen(variants, lambda v: v.tokens[-1] == last)
    return tokens if frozen or "ADP" in (tokens[0].upos, last.upos) else (*before, _lemma(last))


def _english(variants: Sequence[Variant], relations: Sequence[str]) -> Tokens:
    variants = [_uncontracted(variant) for variant in variants]
    usual = _commonest(variants)
    first, head = usual[0], head_noun(usual)
    attribute = relations[0] in ("amod", "compound")
    if head is not None and (attribute or first.upos in ("ADJ", "NOUN", "PROPN")):
        variants = _preferring(variants, lambda v: _is_lemma(v.tokens[head]))
    clause = any(relation.startswith(("nsubj", "expl")) for relation in relations[1:])
    if attribute or clause or not (first.upos == "VERB" or first.lemma == "be"):
        return _commonest(variants)
    if any(a.upos == "CCONJ" and b.upos == "VERB" for a, b in pairwise(usual)):
        plain = _preferring(
            variants, lambda v: all(_is_lemma(t) for t in v.tokens if t.upos == "VERB")
        )
        return _commonest(plain)
    if _share(variants, partial(_is_participle, first.form)) >= NEARLY_ALWAYS:
        return _commonest(variants)
    tokens = _commonest(_preferring(variants, lambda v: _is_lemma(v.tokens[0])))
    return (_lemma(tokens[0]), *tokens[1:])


def _uncontracted(variant: Variant) -> Variant:
    """A clitic cannot come first: 've got to."""
    first, *rest = variant.tokens
    clitic = first.form[0] in "'’" and first.upos in ("AUX", "VERB")
    return variant._replace(tokens=(_lemma(first), *rest)) if clitic else variant


def _is_participle(form: str, variant: Variant) -> bool:
    """Whether it starts with this participle, and not for the progressive or the perfect."""
    first, second = variant.tokens[:2]
    auxiliaries = _lemmas(variant.auxiliaries)
    if first.form.lower() != form.lower():
        return False
    if (form.lower(), second.symbol) == ("used", "to"):
        return True  # as a modal it has no other form
    if first.xpos == "VBG":
        return "be" not in auxiliaries
    if first.xpos == "VBN":
        return "be" in (first.lemma, *auxiliaries) or "have" not in auxiliaries
    return first.xpos == "VBD" and second.symbol == "by"  # a passive that was tagged as a past


def _english_negation(variants: Sequence[Variant]) -> Tokens:
    """What nearly always negates the verb: cannot help laughing."""
    if variants[0].tokens[0].upos != "VERB":
        return ()
    for lemmas, word in (("not", "can"), "cannot"), (("not",), "not"), (("never",), "never"):
        if _share(variants, partial(_has_auxiliaries, lemmas)) >= NEARLY_ALWAYS:
            return (Token(word, word, "PART", word, True),)
    return ()


def _japanese(variants: Sequence[Variant], gapped: bool) -> Tokens:
    usual = _commonest(variants)
    last = usual[-1]
    if gapped and last.form == "ん":
        return (*usual[:-1], last._replace(form="ません"))
    if _share(variants, lambda v: bool(_negation(v))) >= NEARLY_ALWAYS:
        negated = [_extended(v, _negation(v)) for v in variants if _negation(v)]
        tokens = _commonest(_preferring(negated, lambda v: v.tokens[-1].lemma != "ぬ"))
        return _dictionary_form(tokens)
    if not _inflects(last) or _share(variants, _adverbial) > 0.5:
        return usual
    if _share(variants, lambda v: _is_lemma(v.tokens[-1])) > 1 - NEARLY_ALWAYS:
        return _commonest([v for v in variants if _is_lemma(v.tokens[-1])])
    if last.upos not in _PREDICATES:  # the verb in a compound particle: において
        return _commonest([_extended(variant, 1) for variant in variants])
    if is_only_polite(usual):
        with_endings = [_extended(v, _polite_ending(v)) for v in variants]
        return _commonest(_preferring(with_endings, lambda v: _is_lemma(v.tokens[-1])))
    if _frozen(variants, lambda v: not v.auxiliaries and v.tokens[-1].form == last.form):
        return usual  # a connective or an imperative: をはじめ, てください
    if longer := _with_usual_ending(variants):
        return _japanese(longer, gapped)
    return usual if last.form.endswith("さい") else _dictionary_form(usual)


def _negation(variant: Variant) -> int:
    """How many auxiliaries lead up to its negation, or 0. An obligation is no negation."""
    endings = variant.auxiliaries
    if variant.tokens[-1].lemma in _NEGATIONS:
        return 0
    for i, token in enumerate(endings):
        if token.lemma in _NEGATIONS:
            following = _lemmas(endings[i + 1 : i + 3])
            obligation = following[:1] in (("ば",), ("ちゃ",)) or following == ("て", "は")
            return 0 if obligation or token.form == "なきゃ" else i + 1
    return 0


def _adverbial(variant: Variant) -> bool:
    """Whether it ends in an adjective that serves as an adverb: できるだけ早く."""
    last = variant.tokens[-1]
    inflected = _lemmas(variant.auxiliaries[:1]) in (("ない",), ("て",))
    return last.upos == "ADJ" and last.form.endswith("く") and not inflected


def _polite_ending(variant: Variant) -> int:
    """How many auxiliaries end the predicate. A stem or て does not."""
    endings = variant.auxiliaries
    for i, token in enumerate(endings):
        if (_inflects(token) and _is_lemma(token)) or token.lemma == "た":
            return i + 1
    return len(endings)


def _with_usual_ending(variants: Sequence[Variant]) -> list[Variant]:
    """The variants lengthened by an ending that they cannot do without: と呼ばれる, 似ている."""
    endings = Counter[str]()
    for variant in variants:
        for token in variant.auxiliaries[:1]:
            endings[token.lemma] += variant.frequency
    if not endings or (ending := endings.most_common(1)[0][0]) in _REGULAR_ENDINGS:
        return []

    has_it = partial(_has_auxiliaries, (ending,))
    # Voice decides what the particles mean, so 値が返す will not do for 値が返される.
    if not (_frozen(variants, has_it) or (ending in _VOICES and _share(variants, has_it) > 0.5)):
        return []
    longer = [_extended(variant, 1) for variant in variants if has_it(variant)]
    if ending != "て" or _share(longer, lambda v: not v.auxiliaries) >= 0.5:
        return longer
    return _with_usual_ending(longer)


def _has_auxiliaries(lemmas: tuple[str, ...], variant: Variant) -> bool:
    return _lemmas(variant.auxiliaries[: len(lemmas)]) == lemmas


def _extended(variant: Variant, size: int) -> Variant:
    tokens, endings, count = variant
    return Variant(tokens + endings[:size], endings[size:], count)


def _inflects(token: Token) -> bool:
    if token.lemma in _UNINFLECTED or token.xpos.startswith("助詞"):
        return False
    return token.upos in _PREDICATES or token.xpos.startswith("動詞")


def _dictionary_form(tokens: Tokens) -> Tokens:
    return (*tokens[:-1], _lemma(tokens[-1])) if _inflects(tokens[-1]) else tokens


def _plain_negative(tokens: Sequence[Token]) -> list[str]:
    """The symbols, with ません as ない and ありません too."""
    words = [token.symbol for token in tokens]
    if tokens[-1].form in ("ん", "ません") and words[-1] == "ぬ":
        words.pop()
        for dropped in "ます", "ある":
            if words[-1:] == [dropped]:
                words.pop()
        words.append("ない")
    return words


def _commonest(variants: Sequence[Variant]) -> Tokens:
    """The commonest spelling, whatever its tags and the words beside it."""
    counts: dict[tuple[str, ...], int] = {}
    firsts: dict[tuple[str, ...], Tokens] = {}
    for tokens, _, frequency in variants:
        forms = (*[token.form for token in tokens],)
        counts[forms] = counts.get(forms, 0) + frequency
        firsts.setdefault(forms, tokens)
    return firsts[max(counts, key=counts.__getitem__)]


def _preferring(variants: Sequence[Variant], test: Callable[[Variant], bool]) -> Sequence[Variant]:
    """The variants that pass the test, or all of them if the text nearly always fails it."""
    return [*filter(test, variants)] if _share(variants, test) > 1 - NEARLY_ALWAYS else variants


def _share(variants: Sequence[Variant], test: Callable[[Variant], bool]) -> float:
    return sum(v.frequency for v in variants if test(v)) / sum(v.frequency for v in variants)


def _frozen(variants: Sequence[Variant], test: Callable[[Variant], bool]) -> bool:
    """Whether the share that passes is at least NEARLY_ALWAYS + 1/n: a few may agree by chance."""
    return _share(variants, test) >= NEARLY_ALWAYS + 1 / sum(v.frequency for v in variants)


def _lemmas(tokens: Tokens) -> tuple[str, ...]:
    return tuple("can" if token.lemma == "could" else token.lemma for token in tokens)


def _is_lemma(token: Token) -> bool:
    return token.form.lower() == token.lemma.lower()


def _lemma(token: Token) -> Token:
    """A consonant that a compound voiced stays so: 対応づける."""
    if _is_lemma(token):
        return token
    voiced = unicodedata.normalize("NFD", token.form[0]) == token.lemma[:1] + "\u3099"
    return token._replace(form=token.form[0] + token.lemma[1:] if voiced else token.lemma)


def _detokenise(lang: str, tokens: Sequence[Token]) -> str:
    """Latin words keep the space between them in any script."""
    parts = [tokens[0].form]
    for (previous, *_), token in pairwise(tokens):
        word = token.form
        if GAP in (previous, word):
            spaced = True
        elif lang in UNSPACED_LANGS:
            spaced = (previous[-1] + word[0]).isascii()
        else:
            elided = lang != "en" and previous[-1] in "'’"
            spaced = word[0] not in "'’" and not elided and not token.bound
        parts.append(" " * spaced + word)
    return "".join(parts)
