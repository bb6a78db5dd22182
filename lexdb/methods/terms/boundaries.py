"""Whether a span is a whole noun phrase, or part of markup, a date, a compound or a clause."""

import numpy as np

from lexdb.methods.arrays import Mask
from lexdb.methods.languages import has_agreement
from lexdb.methods.terms.candidates import (
    is_head_initial,
)
from lexdb.methods.terms.tokens import Matches, TokenLinks, Tokens, count_between, neighbours
from lexdb.methods.terms.word_classes import WordClass


def in_markup(tokens: Tokens, matches: Matches) -> Mask:
    """Markup touches both edges. At one only, it may belong to a neighbour, as in ``int``型."""
    markup = tokens.in_class(WordClass.MARKUP)
    opened = neighbours(tokens, matches, markup)[0] & tokens.unspaced[matches.starts]
    closed = neighbours(tokens, matches, markup & tokens.unspaced)[1]
    return np.asarray(opened & closed)


def in_date_or_number(tokens: Tokens, links: TokenLinks, matches: Matches) -> Mask:
    """The span ends in a date, or starts with a number's counter.

    A counter alone is a term if its number is linked, as 年 / years is in 3年 / three years.
    """
    form_table, forms, several = tokens.form_table, tokens.text.forms, matches.sizes > 1
    after_number = np.roll(tokens.has_next & tokens.in_class(WordClass.NUMBER), 1)
    counter = (after_number & form_table.counter[forms])[matches.starts]
    date = (after_number & form_table.date_unit[forms])[matches.ends]
    return np.asarray(counter & (several | links.unlinked[matches.starts - 1]) | date & several)


def is_fragment(tokens: Tokens, links: TokenLinks, matches: Matches) -> Mask:
    """A longer compound goes on with an unlinked word, which the translation may well cover."""
    left, right = compound_continues(tokens, matches)
    before, after = neighbours(tokens, matches, links.unlinked & ~_joining_hyphens(tokens))
    return left & before | right & after


def compound_continues(tokens: Tokens, matches: Matches) -> tuple[Mask, Mask]:
    """Whether a longer compound or name goes on to the left of each span, and to the right."""
    hyphen = _joining_hyphens(tokens)
    left, _ = neighbours(
        tokens, matches, hyphen | tokens.in_class(WordClass.NOUN, WordClass.PREFIX)
    )
    _, right = neighbours(
        tokens, matches, hyphen | tokens.in_class(WordClass.NOUN, WordClass.SUFFIX)
    )
    capitalised = tokens.form_table.capitalised[tokens.text.forms]
    name = capitalised & ~tokens.sentence_initial & ~tokens.in_heading
    name_before, name_after = neighbours(tokens, matches, name)
    if tokens.text.lang in ("ko", "zh"):  # the 차원 of 3차원 배열 belongs to its number
        left |= neighbours(tokens, matches, tokens.in_class(WordClass.NUMBER))[0] & (
            tokens.unspaced[matches.starts] & (matches.sizes > 1)
        )
    if is_head_initial(tokens.text.lang):
        before, after = _complement_continues(tokens, matches)
        left, right = left | before, right | after
    return left | name_before & name[matches.starts], right | name_after & name[matches.ends]


def has_unlinked_verb(tokens: Tokens, links: TokenLinks, matches: Matches) -> Mask:
    """It starts or ends in what may be the sentence's verb, and that has no link."""
    verbs = [WordClass.VERBAL_NOUN]
    if has_agreement(tokens.text.lang):
        verbs.append(WordClass.PARTICIPLE)
    stray = tokens.in_class(*verbs) & (links.last < 0)
    return np.asarray(stray[matches.starts] | stray[matches.ends])


def translates_clause(
    tokens: Tokens, links: TokenLinks, matches: Matches, other: Tokens, others: Matches
) -> Mask:
    """A participle that the other side's head translates is a verb: removing files, 파일 삭제."""
    verb_first = other.in_class(WordClass.VERBAL_NOUN)[others.starts]
    heads = np.where(verb_first | is_head_initial(other.text.lang), others.starts, others.ends)
    linked = (links.first[matches.starts] <= heads) & (heads <= links.last[matches.starts])
    return np.asarray(may_open_clause(tokens, matches) & linked & (others.sizes > 1))


def may_open_clause(tokens: Tokens, matches: Matches) -> Mask:
    """As "reading files" may, and "the working directory" may not."""
    participle = tokens.form_table.present_participle[tokens.text.forms]
    _, hyphenated = neighbours(
        tokens, matches._replace(sizes=np.ones_like(matches.sizes)), _joining_hyphens(tokens)
    )
    return np.asarray(participle[matches.starts] & ~hyphenated & ~_is_modified(tokens, matches))


def may_hold_predicate(tokens: Tokens, matches: Matches) -> Mask:
    """Without a translation, only its context tells 访问方法 from 打开文件 or 命令失败."""
    verb = tokens.in_class(WordClass.VERBAL_NOUN)
    has_verb = count_between(verb, matches.starts, matches.ends + 1) > 0
    return np.asarray(has_verb & (verb[matches.ends] | ~_is_modified(tokens, matches)))


def _complement_continues(tokens: Tokens, matches: Matches) -> tuple[Mask, Mask]:
    """As on the left of données and the right of base, in base de données."""
    nominal = tokens.in_class(WordClass.NOUN, WordClass.ADJECTIVE)
    joining = tokens.in_class(WordClass.PREPOSITION) & tokens.has_next & np.roll(nominal, -1)
    joining &= np.roll(nominal & tokens.has_next, 1)
    after = joining | tokens.in_class(WordClass.ADJECTIVE)
    return neighbours(tokens, matches, joining)[0], neighbours(tokens, matches, after)[1]


def _joining_hyphens(tokens: Tokens) -> Mask:
    """The hyphens with no space on either side. Others are dashes."""
    hyphens = tokens.in_class(WordClass.HYPHEN)
    return np.asarray(hyphens & tokens.unspaced & np.roll(tokens.unspaced, -1))


def _is_modified(tokens: Tokens, matches: Matches) -> Mask:
    """Whether the word before each span calls for a noun."""
    modifiers = WordClass.DETERMINER, WordClass.POSSESSIVE, WordClass.ADJECTIVE
    return neighbours(tokens, matches, tokens.in_class(*modifiers))[0]
