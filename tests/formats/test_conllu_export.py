"""What lexdb writes as CoNLL-U is valid, and comes back as the segments that it was."""

import io
from collections import Counter

import pytest
from udtools import Validator

from lexdb.analysis.tokens import NO_HEAD, Token
from lexdb.formats.writing.comments import MetadataComments
from lexdb.formats.writing.conllu import conllu_block, identified


def tokens_of(text, *words):
    tokens, stop = [], 0
    for form, head, *more in words:
        start = text.index(form, stop)
        stop = start + len(form)
        deprel = "" if head == NO_HEAD else "dep" if head else "root"
        tokens.append(Token(form, form, "X", start, stop, head, deprel)._replace(**dict(*more)))
    return tokens


def validate(text):
    said = io.StringIO()
    validator = Validator(lang="ud", level=2, output=said)
    validator.validate_end(validator.validate_file_handle(io.StringIO(text)))
    assert said.getvalue() == ""


@pytest.mark.parametrize(
    ("text", "words", "sentences"),
    [
        ("Go. Stop!", [("Go", 0), (".", 1), ("Stop", 0), ("!", 3)], 2),
        ("行け。止まれ\u3000\nよ", [("行け", 0), ("。", 1), ("止まれ", 0), ("よ", 0)], 3),
        ("no tree", [("no", NO_HEAD), ("tree", NO_HEAD)], 1),
        ("use ``a b``", [("use", 0), ("``a b``", 1)], 1),
    ],
)
def test_a_segment_is_valid_and_comes_back(read, text, words, sentences):
    tokens = tokens_of(text, *words)
    files = {
        "x.ain.conllu": [conllu_block(n, text, tokens, f"d {n}", Counter()) for n in (1, 3)],
        "x.eo.conllu": [
            conllu_block(n, "a", tokens_of("a", ("a", 0)), None, Counter()) for n in (1, 2, 3)
        ],
    }
    texts = {name: "\n\n".join(blocks) + "\n\n" for name, blocks in files.items()}
    validate(texts["x.ain.conllu"])
    assert texts["x.ain.conllu"].count("# sent_id") == 2 * sentences
    segments = read(texts, langs=("ain", "eo")).segments
    assert [sorted(each.sentences) for each in segments] == [["ain", "eo"], ["eo"], ["ain", "eo"]]
    back = segments[2].sentences["ain"]
    assert (back.text, back.tokens, segments[2].doc) == (text, tokens, "d 3")


@pytest.mark.parametrize(
    ("text", "words", "expected"),
    [
        ("a b c d", [("a", 0), ("b", 0), ("c", 1), ("d", 2)], "\t1\tparataxis\t"),
        (" a \t b\n", [("a \t b", 0, {"xpos": "x y"})], "1\ta b\ta b\tX\tx_y\t"),
        ("か\u3099", [("か\u3099", 0)], "# text = が"),
        ("か\u3099", [("か", 0), ("\u3099", 1)], "# text = か \u3099"),
        ("a \u3000", [("a", 0), ("\u3000", 1, {"upos": "SPACE"})], "2\t_\t_\tX\t"),
        ("a", [("a", 0, {"feats": "NumType=B,A|Number=Sing|x"})], "Number=Sing|NumType=A,B\t"),
        ("a b", [("a", 0), ("b", 1, {"deprel": "sb"})], "\tdep:sb\t"),
    ],
)
def test_what_the_format_forbids_is_mended(text, words, expected):
    block = conllu_block(1, text, tokens_of(text, *words), None, Counter())
    validate(block + "\n\n")
    assert expected in block


def test_imported_sentences_get_a_text_and_an_id_of_their_own():
    word, used = "1\ta\ta\tX\t_\t_\t0\troot\t_\t_", set()
    given = [word, f"# sent_id = 1\n{word}", f"# sent_id = 1\n# text = a\n{word}"]
    validate(
        "".join(identified(n, "a", b, used, Counter()) + "\n\n" for n, b in enumerate(given, 1))
    )
    assert used == {"1", "1-2", "1-3"}


def test_metadata_named_as_lexdbs_own_comment_is_escaped():
    added = MetadataComments(Counter()).add({"en": "1\ta\n"}, {"lexdb_features": "mine"})
    assert "# meta_lexdb_features = mine" in added["en"]
