"""The grammatical relations of a sentence, and their counts."""

from collections import Counter
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from lexdb.methods.collocations import counts
from lexdb.methods.collocations.grammar import grammar_of
from lexdb.methods.collocations.relations import find_relations, inverse

from .sentences import any_sentence, corpus


def relations(sentences, lang="en"):
    vocabulary, text = corpus(sentences, lang)
    found = find_relations(text, grammar_of(vocabulary, lang))
    lemmas = [vocabulary.lemmas[word] for word in text.words]
    rows = zip(found.heads, found.relations, found.dependents, strict=True)
    return sorted(f"{lemmas[h]} {found.names[r]} {lemmas[d]}" for h, r, d in rows)


ENGLISH = {
    "pronouns, numerals and determiners are left out": (
        "she/PRON/2/nsubj take/VERB/0/root two/NUM/5/nummod good/ADJ/5/amod photo/NOUN/2/obj",
        "photo amod good, take obj photo",
    ),
    "two prepositions": (
        "run/VERB/0/root out/ADP/4/case of/ADP/2/fixed room/NOUN/1/obl",
        "run obl:out_of room",
    ),
    "passive": (
        "window/NOUN/3/nsubj:pass be/AUX/3/aux:pass break/VERB/0/root by/ADP/5/case "
        "boy/NOUN/3/obl:agent",
        "break nsubj boy, break obj window",
    ),
    "passive of a recipient": (
        "boy/NOUN/3/nsubj:pass be/AUX/3/aux:pass give/VERB/0/root book/NOUN/3/obj",
        "give obj book",
    ),
    "relative pronoun": (
        "dog/NOUN/0/root that/PRON/3/nsubj bark/VERB/1/acl:relcl",
        "bark nsubj dog",
    ),
    "relative pronoun with a preposition": (
        "house/NOUN/0/root in/ADP/3/case which/PRON/5/obl I/PRON/5/nsubj live/VERB/1/acl:relcl",
        "live obl:in house",
    ),
    "contact clause": ("book/NOUN/0/root I/PRON/3/nsubj buy/VERB/1/acl:relcl", "buy obj book"),
    "adverbial gap": ("day/NOUN/0/root I/PRON/3/nsubj come/VERB/1/acl:relcl", ""),
    "stranded preposition": (
        "house/NOUN/0/root I/PRON/3/nsubj live/VERB/1/acl:relcl in/ADP/3/obl",
        "",
    ),
    "past participle": ("letter/NOUN/0/root write/VERB/1/acl/VBN", "write obj letter"),
    "present participle": ("baby/NOUN/0/root sleep/VERB/1/acl/VBG", "sleep nsubj baby"),
    "conjoined objects": (
        "add/VERB/0/root salt/NOUN/1/obj oil/NOUN/2/conj and/CCONJ/5/cc egg/NOUN/2/conj",
        "add obj egg, add obj oil, add obj salt, oil conj egg, salt conj egg, salt conj oil",
    ),
    "conjoined verbs": (
        "shop/NOUN/2/nsubj buy/VERB/0/root and/CCONJ/4/cc sell/VERB/2/conj car/NOUN/2/obj",
        "buy conj sell, buy nsubj shop, buy obj car, sell nsubj shop, sell obj car",
    ),
    "a conjunct with its own preposition": (
        "work/VERB/0/root at/ADP/3/case home/NOUN/1/obl in/ADP/5/case town/NOUN/3/conj",
        "home conj town, work obl:at home, work obl:in town",
    ),
    "phrasal verb": ("give/VERB/0/root up/ADP/1/compound:prt", "give prt up"),
    "an adverb as a particle": ("run/VERB/0/root away/ADV/1/advmod", "run prt away"),
    "predicate adjective": (
        "soup/NOUN/2/nsubj taste/VERB/0/root good/ADJ/2/xcomp",
        "good nsubj soup, taste nsubj soup, taste xcomp good",
    ),
    "predicate of place": (
        "book/NOUN/4/nsubj be/AUX/4/cop on/ADP/4/case table/NOUN/0/root",
        "book nmod:on table",
    ),
    "possessor": ("girl/NOUN/3/nmod:poss 's/PART/1/case hat/NOUN/0/root", "hat nmod:poss girl"),
    "tags alone": (
        "dog/NOUN often/ADV eat/VERB the/DET cold/ADJ rice/NOUN cake/NOUN of/ADP my/PRON aunt/NOUN",
        "cake amod cold, cake compound rice, cake nmod:of aunt, eat advmod often, eat nsubj dog, "
        "eat obj cake",
    ),
    "tags alone, an oblique": ("live/VERB in/ADP a/DET city/NOUN", "live obl:in city"),
}

JAPANESE = {
    "cases, with the topic folded in": (
        "父/NOUN/8/nsubj は/ADP/1/case 壁/NOUN/8/obl に/ADP/3/case は/ADP/3/case "
        "絵/NOUN/8/obj も/ADP/6/case 飾る/VERB/0/root",
        "飾る nsubj:が 父, 飾る obj:を 絵, 飾る obl:に 壁",
    ),
    "compound particle": (
        "夢/NOUN/5/obl に/ADP/1/case つい/VERB/2/fixed て/SCONJ/2/fixed 話す/VERB/0/root",
        "話す obl:について 夢",
    ),
    "passive": (
        "窓/NOUN/3/nsubj が/ADP/1/case 割る/VERB/0/root れる/AUX/3/aux",
        "割る obj:を 窓",
    ),
    "the object of a wish": (
        "水/NOUN/3/nsubj が/ADP/1/case 飲む/VERB/0/root たい/AUX/3/aux",
        "飲む obj:を 水",
    ),
    "causative": ("母/NOUN/3/nsubj が/ADP/1/case 泣く/VERB/0/root せる/AUX/3/aux", ""),
    "coordination": (
        "肉/NOUN/3/nmod と/ADP/1/case 魚/NOUN/5/obj を/ADP/3/case 焼く/VERB/0/root",
        "焼く obj:を 肉, 焼く obj:を 魚, 魚 conj 肉",
    ),
    "attributes": (
        "撮る/VERB/4/acl た/AUX/1/aux 古い/ADJ/4/acl 写真/NOUN/0/root",
        "写真 acl 撮る, 写真 amod 古い",
    ),
    "an adjective with its own subject": (
        "背/NOUN/3/nsubj が/ADP/1/case 高い/ADJ/4/acl 人/NOUN/0/root",
        "人 acl 高い, 高い nsubj:が 背",
    ),
    "formal noun": ("泳ぐ/VERB/2/acl こと/NOUN/4/nsubj が/ADP/2/case できる/VERB/0/root", ""),
    "tags alone": (
        "父/NOUN が/ADP 山/NOUN で/ADP 赤い/ADJ 花/NOUN の/ADP 写真/NOUN を/ADP 撮る/VERB た/AUX",
        "写真 nmod:の 花, 撮る nsubj:が 父, 撮る obj:を 写真, 撮る obl:で 山, 花 amod 赤い",
    ),
}


@pytest.mark.parametrize(("sentence", "expected"), ENGLISH.values(), ids=ENGLISH)
def test_english_relations(sentence, expected):
    assert ", ".join(relations([sentence])) == expected


@pytest.mark.parametrize(("sentence", "expected"), JAPANESE.values(), ids=JAPANESE)
def test_japanese_relations(sentence, expected):
    assert ", ".join(relations([sentence], "ja")) == expected


def test_a_chinese_circumposition_is_one_marker():
    sentence = "在/ADP/2/case 比赛/NOUN/4/obl 中/ADP/2/case 受伤/VERB/0/root"
    assert relations([sentence], "zh-Hans") == ["受伤 obl:在中 比赛"]


def test_each_sentence_uses_the_analysis_that_it_has():
    sentences = ["eat/VERB/0/root rice/NOUN/1/obj", "drink/VERB", "hot/ADJ tea/NOUN", "rot wein"]
    assert relations(sentences) == ["eat obj rice", "rot window wein", "tea amod hot"]


def test_the_window_skips_frequent_words_and_has_a_width():
    filler = [f"der wort{i}" for i in range(50)]
    found = relations([*filler, "der hund ,/PUNCT bellt 2/NUM laut"], "de")
    assert found == ["bellt window laut", "hund window bellt"]


@pytest.mark.parametrize(
    ("name", "expected"),
    [("obj", "obj_of"), ("obj:を", "obj_of:を"), ("conj", "conj"), ("window", "window")],
)
def test_inverse_names(name, expected):
    assert inverse(name) == expected


def listed(triples):
    names = [triples.names[relation] for relation in triples.relations]
    return list(zip(triples.words, names, triples.others, triples.counts, strict=True))


@settings(derandomize=True, deadline=None, max_examples=100)
@given(st.lists(any_sentence(), max_size=6), st.sampled_from(["en", "ja", "zh"]))
def test_counts_do_not_depend_on_the_shards(sentences, lang):
    vocabulary, text = corpus(sentences, lang)
    grammar = grammar_of(vocabulary, lang)
    found = find_relations(text, grammar)
    assert (text.sentence_of[found.heads] == text.sentence_of[found.dependents]).all()
    expected = Counter()
    heads, dependents = text.words[found.heads], text.words[found.dependents]
    for head, relation, dependent in zip(heads, found.relations, dependents, strict=True):
        expected[head, found.names[relation], dependent] += 1
        expected[dependent, inverse(found.names[relation]), head] += 1

    shards = [counts.count_shard(piece, grammar) for piece in text.pieces(1)]
    assert listed(counts.Triples.join(shards)) == sorted((*key, n) for key, n in expected.items())


def test_small_pieces_change_nothing(monkeypatch):
    vocabulary, text = corpus([sentence for sentence, _ in ENGLISH.values()] * 2)
    grammar = grammar_of(vocabulary, "en")
    whole = counts.count_shard(text, grammar)
    monkeypatch.setattr(counts, "PIECE_SEGMENTS", 1)
    assert listed(counts.count_shard(text, grammar)) == listed(whole) != []


def test_units_that_no_longer_occur_make_no_more_stop_words():
    vocabulary, _ = corpus(
        [" ".join(f"w{n}" for n in range(100) for _ in range(1 + 300 // (n + 1)))]
    )
    before = grammar_of(vocabulary, "en").content
    columns = ("langs", "lemmas", "keys", "upos")
    longer = {name: getattr(vocabulary, name) * 3 for name in columns}
    counts = np.append(vocabulary.counts, np.zeros(200, np.int64))
    after = grammar_of(replace(vocabulary, **longer, counts=counts), "en").content
    assert after[:100].tolist() == before.tolist()
