"""Until it is reanalysed, a corpus of the first release cuts new text as it cut its own."""

from pathlib import Path

import lexdb

RELEASED = Path(__file__).parent / "format-0011.zip"
JA, EN = "彼は一生懸命勉強した。", "He studied :mod:`re` hard."


def forms(lexicon, text):
    query = """SELECT form FROM tokens JOIN sentences USING (corpus, segment, lang)
               WHERE text = %s ORDER BY position"""
    return " ".join(form for (form,) in lexicon.sql(query, [text]).tuples())


def test_new_text_gets_the_tokens_of_the_corpus(empty_url, write):
    with lexdb.Lexicon(empty_url, "photos") as lexicon:
        lexicon.restore(RELEASED)
        for number, row in enumerate([f"{JA}\t{EN}", "一生懸命走った。\tI ran hard."]):
            lexicon.import_corpus(write(f"{number}.tsv", f"ja\ten\n{row}\n"), workers=1)
        assert forms(lexicon, JA) == "彼 は 一生 懸命 勉強し た 。"
        assert forms(lexicon, EN) == "He studied :mod:` re ` hard ."
        assert forms(lexicon, "一生懸命走った。") == "一生 懸命 走っ た 。"
        assert lexicon.status()[0].reanalyze == ("ja", "en")

        lexicon.train_translation("ja", workers=1)
        assert lexicon.translate(JA, workers=1)[0].translation == EN

        lexicon.reanalyze(build=False, workers=1)
        lexicon.import_corpus(write("2.tsv", "ja\ten\n一生懸命歩く。\tI walk hard.\n"), workers=1)
        assert forms(lexicon, EN) == "He studied :mod:`re` hard ."
        assert forms(lexicon, "一生懸命歩く。") == "一生懸命 歩く 。"
        assert lexicon.status()[0].reanalyze == ()
