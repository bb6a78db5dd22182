"""The calls behind the pages."""

import pytest

from lexdb import NotFoundError, UsageError


def marked(text, marks):
    return [text[start:stop] for start, stop in marks]


def test_a_segment_agrees_with_the_views(everyday):
    segment = everyday.segment(7)
    for sentence in segment.sentences:
        rows = everyday.sql(
            "SELECT position, form, lemma, upos, head, deprel, xpos, feats, start, stop FROM tokens"
            " WHERE segment = 7 AND lang = %s ORDER BY position",
            [sentence.lang],
        )
        assert [vars(token) for token in sentence.tokens] == rows != []
    assert segment.alignments == (everyday.alignment(7),)
    with pytest.raises(NotFoundError, match="has no segment 0"):
        everyday.segment(0)


def test_a_translations_sentences_are_those_that_link_the_two(everyday):
    linked = everyday.sql(
        "SELECT DISTINCT segment, source_position FROM alignments"
        " WHERE source = '撮る' AND target = 'take' ORDER BY 1, 2"
    )
    found = everyday.translation_sentences("撮った", "Take", limit=0)
    assert [p.segment for p in found] == [row["segment"] for row in linked] != []
    assert all("take" in p.linked and marked(p.text, p.marks)[0][0] == "撮" for p in found)
    assert everyday.translation_sentences("撮る", "take", limit=2, offset=1) == found[1:3]
    assert everyday.translation_sentences("撮る", "dog") == []
    with pytest.raises(UsageError):
        everyday.translation_sentences("撮る", "take", offset=-1)


def test_a_phrase_has_the_sentences_that_hold_both(everyday):
    found = everyday.translation_sentences("写真を撮る", "take")
    assert found
    assert all("".join(marked(p.text, p.marks)).startswith("写真を撮") for p in found)


def test_a_context_that_is_no_collocation_is_found_in_the_trees(everyday):
    found = everyday.context_sentences("写真", "を")
    assert not everyday.collocation_sentences("写真", "を")
    assert found
    assert all("".join(marked(p.text, p.marks)) == "写真を" for p in found)


def test_term_sets_come_whole_and_once(everyday):
    first, rest = everyday.term_sets(limit=5), everyday.term_sets(limit=0, offset=5)
    assert len({term.set_id for term in first}) == 5
    assert {term.set_id for term in first}.isdisjoint(term.set_id for term in rest)
    assert sorted(first + rest, key=repr) == sorted(everyday.terms(limit=0), key=repr)
