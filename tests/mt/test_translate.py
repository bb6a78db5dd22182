"""Translating as a user does, with the example corpus."""

import io
import re
import sys
from pathlib import Path

import pytest

import lexdb
from lexdb.jobs.mt.translating.direction import Direction
from lexdb.jobs.mt.translating.reading import read_lines
from lexdb.jobs.mt.translating.writing import write as write_lines
from lexdb.methods.mt.hypotheses import Hypothesis, Origin, Piece

EXAMPLES = Path(__file__).parents[2] / "examples"
ROWS = [line.split("\t") for line in (EXAMPLES / "everyday.tsv").read_text("utf-8").splitlines()]
JA, EN = (ROWS[1][ROWS[0].index(lang)] for lang in ("ja", "en"))


@pytest.fixture(scope="module")
def url(module_copy_url):
    with lexdb.connect(module_copy_url) as opened:
        opened.train_translation("en")
    return module_copy_url


@pytest.fixture(scope="module")
def trained(url):
    with lexdb.connect(url) as opened:
        yield opened


def direction(lexicon, source, target):
    with lexicon._reading(None) as (connection, corpus):
        return Direction(connection, corpus, source, target, 1)


def test_training_again_does_nothing(command, url):
    done = command("mt", "train", "--from", "ja", "--db", url)
    assert (done.status, done.err.count("current")) == (0, 5)


def test_an_untrained_corpus_is_refused(command, everyday_url):
    done = command("mt", "translate", "Hello.", "--format", "tsv", "--db", everyday_url)
    assert (done.status, done.out) == (1, "")
    assert "lexdb mt train -c everyday --from en" in done.err


def test_the_corpus_own_sentences_come_back_in_either_direction(trained):
    assert trained.translate(EN)[0].translation == JA
    assert trained.translate(JA)[0].translation == EN
    assert trained.translate(JA + JA)[0].translation == f"{EN} {EN}"


@pytest.mark.parametrize("method", ["auto", "phrases", "patterns", "patterns-weighted"])
def test_a_line_for_each_line(command, url, write, method):
    lines = [EN, "", "  ", f"{EN}\u2028{EN}\f\x85", "zorp\rblix", "\u200b", EN]
    path = write("in.txt", "\n".join(lines).encode("utf-16"))
    done = command("mt", "translate", "--input", path, "--method", method, "--db", url)
    out = done.out.splitlines()
    assert (done.status, len(out), out[1], out[2], out[0]) == (0, 7, "", "", out[6])
    assert out[3] == 2 * out[0] != ""


def test_a_pipe_is_read(command, url, monkeypatch):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(f"{JA}\n\n".encode())))
    assert command("mt", "translate", "--db", url).out == f"{EN}\n\n"


def test_an_abstention_is_an_empty_line_and_is_counted(command, url):
    nonsense = "of of the zorp the of blix but but or"
    done = command("mt", "translate", nonsense, EN, "--method", "patterns", "--db", url)
    assert done.out == f"\n{JA}\n"
    assert "1 of 2 lines" in done.err


def test_names_numbers_and_addresses_survive(trained):
    address = "https://example.com/a_b?x=1"
    text = f"Zorblax Quux bought 1,234 books at {address}."
    (ja,) = trained.translate(text, transliteration=False)
    assert all(part in ja.translation for part in ("Zorblax", "Quux", "1,234", address))
    assert not re.search("[ぁ-ん] | [ぁ-ん]", ja.translation)
    (en,) = trained.translate(f"私は{address}で本を987冊買った。")
    assert address in en.translation
    assert "987" in en.translation


@pytest.mark.parametrize("method", ["auto", "phrases"])
def test_unknown_names_change_their_script_and_acronyms_do_not(trained, method):
    ja, codes = trained.translate(["I met Paul Hamilton.", "NASA bought an iPhone."], method=method)
    assert "ポール・ハミルトン" in ja.translation
    assert "NASA" in codes.translation and "iPhone" in codes.translation
    assert "Wilson" in trained.translate("ウィルソンは本を買った。", method=method)[0].translation


@pytest.fixture
def review(trained):
    made = []
    yield lambda *decision: made.append(trained.review(*decision))
    for decision in made:
        trained.undo_review(decision.id)


@pytest.mark.parametrize("method", ["auto", "phrases", "patterns", "patterns-weighted"])
def test_every_method_obeys_the_review_even_in_a_sentence_of_the_corpus(trained, review, method):
    en = ["Our cat is always sleeping by the window.", "Our cats sleep by the window."]
    review("add", "term", "cat", "ニャンコ")
    review("reject", "translation", "window", "窓")
    review("add", "translation", "window", "ウィンドウ")
    own, new = (row.translation for row in trained.translate(en, method=method))
    assert "ニャンコは" in own and "ウィンドウの" in own and not {*"猫窓"} & {*own, *new}
    assert "ニャンコ" in new or (method.startswith("patterns") and not new)
    assert "猫" in trained.translate(en[0], method=method, terms=False)[0].translation
    assert (
        "cat" in trained.translate("ニャンコは寝ている。", method="phrases")[0].translation.lower()
    )


def test_an_approved_verb_is_conjugated_and_explained(command, url, review):
    review("add", "translation", "buy", "仕込む")
    review("reject", "translation", "book", "本")
    given = "mt", "translate", "I bought a book.", "--db", url
    shown = command(*given, "--explain").out
    assert re.search("translation +[^本\n]*仕込(んだ|みま)[^本\n]*\n", shown)
    assert "approved     bought  →  仕込む" in shown and "rejected     book  →  本" in shown
    assert "本" in command(*given, "--no-terms").out


@pytest.mark.parametrize("markup", ["``book``", ":class:`dog`", "``a + b``", "%(name)s", "{0}"])
@pytest.mark.parametrize("method", ["auto", "phrases"])
def test_code_and_placeholders_are_copied_whole(trained, markup, method):
    for text in (f"I bought {markup} yesterday.", f"私は昨日{markup}を買った。"):
        assert markup in trained.translate(text, method=method)[0].translation


def test_a_date_stays_in_one_piece(trained):
    assert "2024-05-01" in trained.translate("She bought a book on 2024-05-01.")[0].translation


def test_no_source_word_is_explained_twice(trained):
    text = "I took a picture of my old dog in the park ."
    ((sentence,),) = (r.sentences for r in trained.translate(text, method="phrases", explain=True))
    shown = [word for p in sentence.phrases for word in p.source.split() if word != "…"]
    assert len(shown) == len(set(shown))
    assert {"took", "picture", "old", "dog", "park"} <= set(shown)


def test_the_published_ranking_favours_the_highest_sum_of_the_three_scores(trained):
    lines = [row[ROWS[0].index("en")].replace("I ", "She ") for row in ROWS[1:120]]
    published, weighted = (
        trained.translate(lines, method=method, explain=True)
        for method in ("patterns", "patterns-weighted")
    )
    sums = [
        [sum(s.alpha + s.beta + s.gamma for s in row.sentences) for row in rows]
        for rows in zip(published, weighted, strict=True)
        if all(row.sentences for row in rows)
    ]
    # The search keeps one match of each stored sentence, so either ranking may miss the other's.
    higher, lower = (sum(sign * (a - b) > 0.1 for a, b in sums) for sign in (1, -1))
    assert higher > 4 * lower


def test_unknown_kana_and_names_are_put_in_latin_letters(trained):
    ja_en = direction(trained, "ja", "en")
    sentences = read_lines(ja_en, "ja", ["佐藤、マッチョ、憂鬱、ＡＢＣ。"])
    pieces = (Piece(Origin.unknown, "", (), 0, len(sentences[0].words)),)
    assert write_lines(ja_en, sentences, [Hypothesis(pieces, 0, 0, 0)]) == [
        "Sato, matcho, 憂鬱, ABC."
    ]


def test_explanations(command, url):
    given = "mt", "translate", EN, "--method", "patterns", "--explain", "--db", url
    ((sentence,),) = (row["sentences"] for row in command(*given, "--format", "json").rows)
    assert sentence["gamma"] < 0 and sentence["translation"] == JA
    pattern = sentence["pattern"]
    assert {pattern["source_sentence"], pattern["target_sentence"]} <= {*ROWS[pattern["segment"]]}
    shown = command(*given).out
    assert all(part in shown for part in ("α", "β", "γ", pattern["source"], pattern["target"]))


def test_tuning_stores_weights_and_reset_removes_them(command, url, trained, write):
    dev = write("dev.tsv", "\n".join(map("\t".join, ROWS[:9])))
    done = command(
        "mt", "tune", dev, "--from", "ja", "--rounds", 1, "--format", "json", "--db", url
    )
    measures = {row["measure"]: row["value"] for row in done.rows}
    assert measures["bleu_after"] >= measures["bleu_before"] > 0
    assert "8 of the 8 lines are in the corpus" in done.err
    stored = "SELECT * FROM lexdb_store.translation_weights"
    assert len(trained.sql(stored)) == len(measures) - 2
    assert command("mt", "tune", "--reset", "--from", "ja", "--db", url).status == 0
    assert not trained.sql(stored)


@pytest.mark.parametrize(
    ("arguments", "status", "message"),
    [
        (["translate", "x", "--from", "fr"], 1, "has no language 'fr'"),
        (["translate", "x", "--from", "en", "--to", "en"], 2, "both name en"),
        (["translate", "123"], 2, "--from"),
        (["translate", "x", "--method", "neural"], 2, "auto, patterns"),
        (["translate", "x", "--beam", "0"], 2, "--beam"),
        (["translate", "x", "--input", "y"], 2, "not both"),
        (["translate", "--input", "missing.txt"], 1, "missing.txt"),
        (["tune", "--from", "en"], 2, "DEV_FILE"),
        (["post-edit", "x", "-c", "everyday"], 1, "no post-editor 'everyday'"),
    ],
)
def test_refusals(command, url, arguments, status, message):
    done = command("mt", *arguments, "--db", url)
    assert (done.status, done.out) == (status, "")
    assert message in done.err


def test_a_tokenized_corpus_takes_raw_text_and_says_when_it_is_stale(command, lexicon, write):
    pairs = "ja\ten\n図書 館 だ 。\tIt 's a library .\n猫 だ 。\tIt 's a cat .\n"
    lexicon.import_corpus(write("a.tsv", pairs), corpus="cut", tokenized=True)
    raw, cut = read_lines(direction(lexicon, "ja", "en"), "ja", ["図書館だ。", "図書 館 だ 。"])
    assert [word.key for word in raw.words] == [word.key for word in cut.words]
    lexicon.train_translation()
    assert lexicon.translate("図書館だ。")[0].translation == "It's a library."
    lexicon.import_corpus(write("b.tsv", "ja\ten\n鳥 だ 。\tIt 's a bird .\n"), tokenized=True)
    done = command("mt", "translate", "猫だ。", "--db", lexicon.url())
    assert done.out == "It's a cat.\n"
    assert "text was added" in done.err


def test_a_corpus_with_no_pair_is_not_trained(lexicon, write):
    file = write("apart.tsv", "ja\ten\n猫が走る。\t\n\tThe dog runs.\n")
    lexicon.import_corpus(file, corpus="apart", analyzers={"en": "plain"}, workers=1)
    with pytest.raises(lexdb.LexdbError, match="no segment of corpus 'apart' has two languages"):
        lexicon.train_translation()
