"""Collocations of text that has tags but no trees, or only guessed tags. It is model-written."""

from dataclasses import replace

import numpy as np
import pytest

from lexdb.methods.collocations.citation import Spellings
from lexdb.methods.collocations.grammar import grammar_of
from lexdb.methods.collocations.occurrences import find_occurrences
from lexdb.methods.collocations.sketches import gather
from lexdb.methods.words.classes import Classes

from .sentences import corpus


def collocations(sentence, lang, guessed=False):
    """A token is form/UPOS/XPOS/lemma, and the last two may be left out. `!` marks a negation."""
    tokens = [(*token.split("/"), "", "")[:4] for token in sentence.replace("!", "").split()]
    lemmas = " ".join(f"{lemma or form}/{upos}/-1//{xpos}" for form, upos, xpos, lemma in tokens)
    vocabulary, text = corpus([lemmas], lang)
    forms, xpos = ([token[field] for token in tokens] for field in (0, 2))
    feats = ["Polarity=Neg" * ("!" in token) for token in sentence.split()]
    vocabulary = replace(vocabulary, forms=forms, form_keys=forms, xpos=xpos, feats=feats)
    text = replace(text, forms=np.arange(len(tokens), dtype=np.int32))
    grammar = grammar_of(vocabulary, lang, guessed=guessed)
    spellings = Spellings.of(vocabulary, grammar, Classes.of_texts(vocabulary, [text]))
    occurrences = find_occurrences(text, None, spellings, 3)
    found = gather([occurrences], 1, np.ones(2, np.float32), spellings, spellings)
    rows = zip(found.relations, found.citation_forms, strict=True)
    return sorted(f"{found.names[relation]} {cited}" for relation, cited in rows)


@pytest.mark.parametrize(
    ("sentence", "expected"),
    [
        ("打开/VERB 了/AUX 新/ADJ 文件/NOUN", ["amod 新文件", "obj 打开了新文件"]),
        ("无法!/AUX 打开/VERB 文件/NOUN", ["obj 无法打开文件"]),
        (
            "从/ADP 文件/NOUN 中/ADP 读取/VERB 数据/NOUN",
            ["obj 读取数据", "obl:从中 从文件中读取"],
        ),
        ("把/ADP 文件/NOUN 删除/VERB", ["obj 把文件删除"]),
        ("文件/NOUN 被/AUX 删除/VERB", ["obj 文件被删除"]),
        ("连接/VERB 到/ADP 服务器/NOUN", ["obl:到 连接到服务器"]),
        ("文件/NOUN %s/SYM 不!/ADV 存在/VERB", ["nsubj 文件…不存在"]),
        ("删除/VERB 表/NOUN 的/PART 列/NOUN", ["nmod:的 表的列", "obj 删除表的列"]),
        ("指定/VERB 的/PART 文件/NOUN", ["acl 指定的文件"]),
        # These are stored under their commonest tags.
        ("建立/VERB/v 连接/VERB/vn", ["obj 建立连接"]),
        ("外部/NOUN/n 表/NOUN/v", ["compound 外部表"]),
        ("毕业/VERB 以后/ADP 学生/NOUN 离开/VERB", ["nsubj 学生离开"]),
        ("读取/VERB 时/ADP ，/PUNCT 文件/NOUN", []),
    ],
)
def test_chinese(sentence, expected):
    assert collocations(sentence, "zh") == expected


@pytest.mark.parametrize(
    ("sentence", "expected"),
    [
        ("파일/NOUN 을/ADP/JKO 열었다/VERB/VV+EP+EF/열다", ["obj 파일을 열다"]),
        ("서버/NOUN %s/SYM 을(를)/ADP/JKO/을 시작하다/VERB", ["obj 서버를 시작하다"]),
        ("파일/NOUN (으)로/ADP/JKB/으로 저장하다/VERB", ["obl:으로 파일로 저장하다"]),
        (
            "파일/NOUN 을/ADP/JKO 열/VERB/VV+ETM/열다 수/NOUN/NNB 없습니다!/ADJ/VA+EF/없다",
            ["obj 파일을 열 수 없다"],
        ),
        (
            "서버/NOUN 가/ADP/JKS/이 큰/ADJ/VA+ETM/크다 파일/NOUN 을/ADP/JKO 읽다/VERB",
            ["amod 큰 파일", "obj 파일을 읽다"],
        ),
        ("파일/NOUN 의/ADP/JKG 이름/NOUN", ["nmod:의 파일의 이름"]),
        ("파일/NOUN 은/ADP/JX 지우다/VERB", []),  # its subject or its object
        ("파일/NOUN 에/ADP/JKB 대한/VERB/VV+ETM/대하다 권한/NOUN", []),
    ],
)
def test_korean(sentence, expected):
    assert collocations(sentence, "ko") == expected


def test_guessed_tags_leave_out_function_words_and_claim_no_relation():
    found = collocations("in/ADP der/DET Datei/NOUN suchen/VERB", "de", guessed=True)
    assert found == ["window Datei suchen"]


def test_a_window_ends_with_its_clause_and_an_elided_word_has_no_space():
    sentence = "utiliser/VERB l'/DET option/NOUN :/PUNCT erreur/NOUN"
    assert collocations(sentence, "fr", guessed=True) == ["window utiliser l'option"]
