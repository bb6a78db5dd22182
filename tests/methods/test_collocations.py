"""Collocations with their citation forms and translations."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from lexdb.methods.collocations import counts
from lexdb.methods.collocations.citation import Cores, Spellings, cite
from lexdb.methods.collocations.grammar import grammar_of
from lexdb.methods.collocations.occurrences import Translated, find_occurrences
from lexdb.methods.collocations.relations import find_relations
from lexdb.methods.collocations.sketches import gather
from lexdb.methods.text import Links
from lexdb.methods.words.classes import Classes

from .sentences import any_sentence, corpus, with_unit


def spellings_of(vocabulary, text):
    classes = Classes.of_texts(vocabulary, [text])
    return Spellings.of(vocabulary, grammar_of(vocabulary, text.lang), classes)


@settings(derandomize=True, deadline=None, max_examples=60)
@given(st.lists(any_sentence(), min_size=1, max_size=6), st.sampled_from(["en", "ja", "zh"]))
def test_every_occurrence_is_kept_and_every_collocation_has_a_citation_form(sentences, lang):
    vocabulary, text = corpus(sentences, lang)
    spellings = spellings_of(vocabulary, text)
    positions = np.arange(len(text.words)) - text.offsets[text.sentence_of]
    itself = Translated(text, Links(text.offsets, positions, positions), spellings)
    occurrences = find_occurrences(text, itself, spellings, 3)
    found = gather([occurrences], 1, np.ones(7, np.float32), spellings, spellings)
    expected = len(find_relations(text, spellings.grammar).heads)
    assert found.counts.sum() == len(found.positions) == expected
    assert all(found.citation_forms)


@pytest.mark.parametrize(
    ("lang", "sentence", "core", "expected"),
    [
        ("en", "brush/VERB/0/root my/PRON/3/nmod:poss hair/NOUN/1/obj", (0, 2), "brush one's hair"),
        ("en", "Ann/PROPN/3/nmod:poss 's/PART/1/case hat/NOUN/0/root", (0, 2), "Ann's hat"),
        (
            "en",
            "put/VERB/0/root two/NUM/4/nummod red/ADJ/4/amod cups/NOUN/1/obj on/ADP/6/case "
            "top/NOUN/1/obl",
            (0, 5),
            "put … on top",
        ),
        ("en", "call/VERB/0/root `x`/SYM/3/compound hook/NOUN/1/obj", (0, 2), "call … hook"),
        (
            "ja",
            "Visual/X/2/compound Studio/X/4/obj を/ADP/2/case 使う/VERB/0/root",
            (0, 3),
            "Visual Studioを使う",
        ),
        ("ja", "酒/NOUN/3/obj も/ADP/1/case やめる/VERB/0/root", (0, 2), "酒をやめる"),
        ("ja", "２/NUM/2/nummod 杯/NOUN/3/obl 飲む/VERB/0/root", (1, 2), "２杯飲む"),
    ],
)
def test_citation_forms(lang, sentence, core, expected):
    vocabulary, text = corpus([sentence], lang)
    spellings = spellings_of(vocabulary, text)
    assert cite(text, spellings, Cores.of(np.array([core]))).spell(np.array([0]), spellings) == [
        expected
    ]


def collocations(vocabulary, text, translated=None):
    spellings = spellings_of(vocabulary, text)
    other = translated.spellings if translated else spellings
    shards = [find_occurrences(text, translated, spellings, 3)]
    found = gather(shards, 1, np.ones(9, np.float32), spellings, other)
    rows = zip(found.heads, found.relations, found.dependents, strict=True)
    names = (
        f"{vocabulary.lemmas[h]}, {found.names[r]}, {vocabulary.lemmas[d]}" for h, r, d in rows
    )
    return dict(zip(names, found.translations if translated else found.citation_forms, strict=True))


CARE = "take/VERB/0/root care/NOUN/1/obj of/ADP/4/case child/NOUN/2/nmod"
OFFICE = "visit/VERB/0/root post/NOUN/3/compound office/NOUN/1/obj"


@pytest.mark.parametrize(
    ("unit", "expected"),
    [
        (
            (CARE, "take care of", "VERB", 0, [0, 1, 2]),
            {"take, obj, care": "take care", "take care of, obj, child": "take care of child"},
        ),
        (
            (OFFICE, "post office", "NOUN", 2, [1, 2]),
            {
                "office, compound, post": "post office",
                "visit, obj, post office": "visit post office",
            },
        ),
        (
            (
                "sit/VERB/0/root in/ADP/3/case front/NOUN/1/obl of/ADP/5/case door/NOUN/3/nmod",
                *("in front of", "ADP", 2, [1, 2, 3]),
            ),
            {"sit, obl:in_front_of, door": "sit in front of door"},
        ),
        (
            (
                "son/NOUN/3/nsubj:pass be/AUX/3/aux:pass born/VERB/0/root",
                "be born",
                "VERB",
                2,
                [1, 2],
            ),
            {"be born, nsubj, son": "son be born"},
        ),
        (
            ("一緒/NOUN/3/obl に/ADP/1/case 行く/VERB/0/root", "一緒に", "ADV", 0, [0, 1], "ja"),
            {"行く, advmod, 一緒に": "一緒に行く"},
        ),
    ],
)
def test_a_unit_has_the_relations_that_leave_it(unit, expected):
    assert collocations(*with_unit(*unit)) == expected


def test_a_relation_inside_a_unit_is_no_context():
    vocabulary, text = with_unit(CARE, "take care of", "VERB", 0, [0, 1, 2])
    triples = counts.count_shard(text, grammar_of(vocabulary, "en"))
    assert [vocabulary.lemmas[word] for word in triples.words] == ["child", "take care of"]


def translation(source, target, links):
    vocabulary, text = corpus([source], "de")
    positions = (np.array(side) for side in zip(*links, strict=True))
    links = Links(np.array([0, len(links)]), *positions)
    translated = Translated(target[1], links, spellings_of(*target))
    (found,) = collocations(vocabulary, text, translated).values()
    return found


def test_a_translation_holds_whole_units():
    target = with_unit(OFFICE, "post office", "NOUN", 2, [1, 2])
    source = "Postamt/NOUN/2/obj besuchen/VERB/0/root"
    assert translation(source, target, [(0, 1), (1, 0)]) == "visit post office"


def test_a_translation_keeps_the_negation_that_its_source_implies():
    target = corpus(["not/PART/2/advmod catch/VERB/0/root bus/NOUN/2/obj"])
    source = "Bus/NOUN/2/obj verpassen/VERB/0/root"
    assert translation(source, target, [(0, 2), (1, 1)]) == "not catch bus"


@pytest.mark.parametrize(("negated", "expected"), [(2, "stand noise"), (3, "not stand noise")])
def test_a_citation_form_is_negative_where_most_occurrences_are(negated, expected):
    sentences = ["not/PART/2/advmod stand/VERB/0/root noise/NOUN/2/obj"] * negated
    found = collocations(*corpus([*sentences, "stand/VERB/0/root noise/NOUN/1/obj"]))
    assert found == {"stand, obj, noise": expected}


def test_a_negative_question_is_cited_without_its_negation():
    sentence = "not/PART/3/advmod you/PRON/3/nsubj have/VERB/0/root tea/NOUN/3/obj"
    assert collocations(*corpus([sentence])) == {"have, obj, tea": "have tea"}


def test_a_topic_takes_the_case_that_its_pair_usually_has():
    marked = [("薬", "obj", "を"), ("薬", "nsubj", "は"), ("父", "nsubj", "は")]
    sentences = [
        f"{n}/NOUN/3/{role} {case}/ADP/1/case 飲む/VERB/0/root" for n, role, case in marked
    ]
    vocabulary, text = corpus(sentences, "ja")
    spellings = spellings_of(vocabulary, text)
    shards = [find_occurrences(text, None, spellings, 3)]
    found = gather(shards, 1, np.ones(4, np.float32), spellings, spellings)
    rows = zip(found.relations, found.citation_forms, found.counts, strict=True)
    assert {(found.names[r], *rest) for r, *rest in rows} == {
        ("obj:を", "薬を飲む", 2),
        ("nsubj:が", "父は飲む", 1),
    }
