import pytest

import lexdb
from lexdb.jobs import translations, words
from lexdb.jobs.alignment import training
from lexdb.jobs.engine import context
from lexdb.methods.alignment import cells
from lexdb.methods.words import selection
from lexdb.progress import Progress

PLAIN = {"de": "plain", "en": "plain", "fr": "plain"}
LINKS = "SELECT * FROM alignments ORDER BY segment, source_position, target_position"
OCCURRENCES = "SELECT u::text FROM unit_occurrences u ORDER BY 1"
ENTRIES = "SELECT * FROM translations ORDER BY lang, word, upos, translation"


class Notes(Progress):
    def __init__(self):
        self.messages = []

    def note(self, message):
        self.messages.append(message)


@pytest.mark.parametrize(
    ("word", "best"),
    [("撮る", "take"), ("駅", "station"), ("食べる", "eat"), ("dog", "犬"), ("buy", "買う")],
)
def test_a_thousand_pairs_give_the_right_translation(everyday, word, best):
    assert everyday.translations(word)[0].translation == best


def test_entries_have_no_twins_and_no_punctuation(everyday):
    rows = everyday.sql(ENTRIES)
    keys = {(row["lang"], row["word"], row["upos"], row["translation"].lower()) for row in rows}
    assert len(keys) == len(rows) > 1000
    assert all(any(map(str.isalnum, row[key])) for row in rows for key in ("word", "translation"))


def test_workers_and_shards_do_not_change_the_result(copy, monkeypatch):
    monkeypatch.setattr(cells, "BLOCK_CELLS", 10_000)
    results = []
    for workers, shard in (1, 50_000), (2, 300):
        monkeypatch.setattr(context, "SHARD_SEGMENTS", shard)
        copy.run("align", workers=workers)
        copy.run("dictionary", workers=workers)
        counts = [(row["word"], row["translation"], row["count"]) for row in copy.sql(ENTRIES)]
        results.append((list(copy.sql(LINKS)), counts))
    assert results[0] == results[1]


def test_counting_in_parts_changes_no_unit_and_no_entry(copy, monkeypatch):
    def rows():
        copy.run("units", workers=1)
        copy.run("dictionary", workers=1)
        return [list(copy.sql(query, limit=0)) for query in (OCCURRENCES, ENTRIES)]

    whole = rows()
    monkeypatch.setattr(words, "PART_TOKENS", 5000)
    monkeypatch.setattr(translations, "PART_TOKENS", 5000)
    monkeypatch.setattr(selection, "BLOCK_PAIRS", 200)
    assert rows() == whole and len(whole[0]) > 100


def test_past_the_memory_budget_parts_are_aligned_and_no_segment_shifts(copy, monkeypatch):
    def links():
        copy.run("align")
        return {tuple(row.values()) for row in copy.sql(LINKS)}

    whole = links()
    monkeypatch.setattr(training, "BASE_MB", training.Settings().memory)
    monkeypatch.setattr(training, "MIN_PART_TOKENS", 8000)
    parted = links()
    assert parted != whole
    assert len(parted & whole) > 0.6 * len(whole)
    monkeypatch.setattr(context, "SHARD_SEGMENTS", 170)
    assert links() == parted


def test_long_and_one_sided_pairs_shift_no_segment(empty_url, write):
    long = " ".join(["Katze"] * 2000)
    path = write("odd.tsv", f"de\ten\nHund\t\n{long}\tcat\n\tbird\nHund\tdog\n")
    notes = Notes()
    with lexdb.connect(empty_url, progress=notes) as lexicon:
        lexicon.import_corpus(path, corpus="odd", analyzers={"en": "plain"})
        lexicon.run("dictionary")
        (link,) = lexicon.sql(LINKS)
    assert (link["segment"], link["source"], link["target"]) == (4, "Hund", "dog")
    assert (link["source_position"], link["target_position"]) == (1, 1)
    assert any("1 de–en pair was not aligned" in message for message in notes.messages)


def test_a_corpus_with_nothing_to_align(lexicon, write):
    path = write("apart.tsv", "de\ten\nHund\t\n\tbird\n")
    lexicon.import_corpus(path, corpus="apart", analyzers={"en": "plain"})
    assert (lexicon.run("align").rows, lexicon.run("dictionary").rows) == (0, 0)


def test_every_two_languages_get_a_dictionary(lexicon, write):
    path = write("three.tsv", "de\ten\tfr\nHund\tdog\tchien\nKatze\tcat\tchat\n")
    lexicon.import_corpus(path, corpus="three", langs="de,en,fr", analyzers=PLAIN)
    lexicon.run("dictionary")
    rows = lexicon.sql("SELECT translation FROM translations WHERE word = 'dog'")
    assert {row["translation"] for row in rows} == {"Hund", "chien"}
