"""Linking by learned weights: lexdb's own for Japanese and English, and a user's."""

import random

import numpy as np
import pytest

from lexdb import InputError, UsageError
from lexdb.formats.alignment.weights import DEFAULT_PATH, read_weights, weight_lines
from lexdb.methods.alignment import learning
from lexdb.methods.alignment.neighbours import ONE_SIDED, SYMMETRIC, look_around

PLAIN = {"de": "plain", "en": "plain"}


def links(lexicon, segment, **options):
    return {(link.source, link.target) for link in lexicon.alignment(segment, **options).links}


def test_by_default_endings_follow_their_verb_and_the_topic_marker_has_no_link(everyday):
    found = links(everyday, 8)
    assert {("写真", "photo"), ("撮る", "take"), ("冬", "winter"), ("北海道", "Hokkaido")} <= found
    assert not {source for source, _ in found} & {"は"}


@pytest.fixture
def gold(lexicon, write):
    """The gold links `zu` to the partner of the word before it, which agreement cannot know."""
    draw, rows, lines = random.Random(0), ["de\ten"], []
    for _ in range(60):
        words, at = draw.sample("abcdefghijkl", 4), draw.randrange(4)
        german = [f"{word}de" for word in words]
        german.insert(at + 1, "zu")
        rows.append(" ".join(german) + "\t" + " ".join(f"en{word}" for word in words))
        lines.append(" ".join(f"{i}-{i - (i > at)}" for i in range(5)))
    lexicon.import_corpus(write("t.tsv", "\n".join(rows)), corpus="t", analyzers=PLAIN, workers=1)
    return write("gold.links", "\n".join(["", *lines[1:]]) + "\n")


def test_a_users_weights_follow_their_gold_in_either_order_and_outlive_a_rebuild(
    lexicon, gold, write, tmp_path, monkeypatch
):
    monkeypatch.setattr(learning, "UPDATES", 40)
    monkeypatch.setattr(learning, "LEARNING_RATE", 0.05)
    monkeypatch.chdir(tmp_path)
    scores = dict(lexicon.learn_links(gold, "weights.tsv").tuples())
    assert scores["aer"] < 0.03 < scores["agreement_aer"] == scores["default_aer"]
    assert scores["segments"] == 59

    lexicon.run("align", weights=tmp_path / "weights.tsv")
    expected = links(lexicon, 1)
    assert len(expected) == 5
    rows = [line.split("\t") for line in (tmp_path / "t.tsv").read_text().split("\n")]
    swapped = write("swapped.tsv", "\n".join(f"{b}\t{a}" for a, b in rows))
    lexicon.import_corpus(swapped, corpus="swapped", analyzers=PLAIN, workers=1)
    lexicon.run("align", corpus="swapped", weights="weights.tsv")
    assert links(lexicon, 1, corpus="swapped", langs="de,en") == expected

    monkeypatch.chdir("/")
    more = write("more.tsv", "en\tde\nena enb\tade zu bde\n")
    lexicon.import_corpus(more, corpus="swapped", workers=1)
    lexicon.run("phrases", corpus="swapped")
    assert ("ena", "zu") in links(lexicon, 61, corpus="swapped")
    write("weights.tsv", (tmp_path / "weights.tsv").read_text() + "# changed\n")
    (status,) = lexicon.status(corpus="swapped")
    assert "weights.tsv has changed" in next(j.reason for j in status.jobs if j.job == "align")


def test_what_cannot_be_learned_or_used_is_refused(lexicon, gold, write, tmp_path):
    with pytest.raises(InputError, match="at least 5 pairs"):
        lexicon.learn_links(write("few.links", "0-0\n0?0\n"), tmp_path / "w.tsv", first_segment=1)
    assert not (tmp_path / "w.tsv").exists()
    for options, error, message in (
        ({"combine": "learned"}, UsageError, "none for this de–en text"),
        ({"weights": DEFAULT_PATH}, UsageError, "are for ja–en"),
        ({"weights": gold}, InputError, "does not begin with `langs`"),
        ({"weights": "gone.tsv"}, InputError, "no file of weights"),
        ({"weights": "w.tsv", "combine": "union"}, UsageError, "uses no weights"),
        ({"weights": "w.tsv", "content_words": True}, UsageError, "for all words"),
    ):
        with pytest.raises(error, match=message):
            lexicon.run("align", **options)


def test_weights_are_written_as_they_were_read():
    written = [*weight_lines(read_weights(DEFAULT_PATH))]
    assert DEFAULT_PATH.read_text("utf-8").endswith("".join(written))


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("2\tintercept\t0\n", "", "exactly 2 whole stages"),
        ("1\tbias\t0\t0", "1\tbias\t0", "line 3.*1 weights, not 2"),
        ("1\tbias\t0\t0", "1\tbias\t0\tnan", "line 3.*must be a number"),
        ("1\tbias\t0\t0\n", "", "lacks its features"),
        ("1\tbias", "1\tde null\t3\t4\n1\tbias", "line 3.*'de null' twice"),
        ("1\tde null", "1\tfr null", "no feature of de or en"),
    ],
)
def test_damaged_weights_are_refused(write, old, new, message):
    rows = "de null\t1\t2", "bias\t0\t0", "output\t1\t1", "intercept\t0"
    text = "langs\tde\ten\n" + "".join(f"{stage}\t{row}\n" for stage in (1, 2) for row in rows)
    with pytest.raises(InputError, match=message):
        read_weights(write("w.tsv", text.replace(old, new)))


def test_the_neighbours_are_those_of_the_formulas():
    heads = [1, None, 1, 2, 1], [None, 0, 1, 0]
    grid = np.random.default_rng(0).random((5, 4), np.float32)

    def p(x, y):
        return grid[x, y] if x in range(5) and y in range(4) else 0

    def plain(x, y):
        head, other_head = heads[0][x], heads[1][y]
        dependents = [z for z in range(5) if heads[0][z] == x]
        siblings = [z for z in range(5) if heads[0][z] == head and z != x]
        reach = range(-2, 3)
        return [
            *(p(x + d, y) for d in reach if d),
            *(p(x + 1, y - 1), p(head, y)),
            *(sum(p(z, y) for z in tokens) for tokens in (dependents, siblings)),
            sum(p(z, other_head) for z in dependents),
            *(grid[x].sum() - p(x, y), grid[x].max() - p(x, y)),
            *(max(p(z, k) for k in range(4)) for z in (x - 1, x + 1, head)),
            *(p(x, y), p(head, other_head), p(x - 1, y - 1), p(x + 1, y + 1)),
            sum(p(x + a, y + b) for a in reach for b in reach if abs(a * b) > 1) / 2,
        ]

    # The same pair twice, with an empty one between: none may see into another.
    sides = [
        (np.array([0, n, n, 2 * n]), np.int16([0 if h is None else h - k for k, h in each] * 2))
        for n, each in ((len(own), [*enumerate(own)]) for own in heads)
    ]
    copy, x, y = (np.ascontiguousarray(each) for each in np.indices((2, 5, 4)).reshape(3, -1))
    cells = 2 * copy, x + 5 * copy, y + 4 * copy
    found = np.empty((40, len(ONE_SIDED) + len(SYMMETRIC)), np.float32)
    look_around(cells, cells, grid[x, y], *sides, found, (0, len(ONE_SIDED)))
    np.testing.assert_allclose(found, [*map(plain, x, y)], atol=1e-5)
