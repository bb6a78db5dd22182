"""Relations as an entry names them."""

import pytest

from lexdb.queries.words.labels import relation_label


@pytest.mark.parametrize(
    ("relation", "word", "label"),
    [
        ("obl:à", "accéder", "accéder à …"),
        ("obj:を", "撮る", "…を撮る"),
        ("obl:位", "掛かる", "…位掛かる"),
        ("obl:从中", "读取", "从…中读取"),
        ("nmod_of:的", "文件", "文件的…"),
        ("obl:에", "도달하다", "…에 도달하다"),
        ("obl_of:으로", "서버", "서버로 …"),
    ],
)
def test_a_marker_stands_where_its_language_puts_it(relation, word, label):
    assert relation_label(relation, word) == label
