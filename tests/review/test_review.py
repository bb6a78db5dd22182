import io

import pytest

import lexdb
from lexdb import NotFoundError, UsageError

OTHER = {"translation": "translation", "collocation": "collocate", "synonym": "synonym"}


def listed(lexicon, kind, word, **options):
    rows = getattr(lexicon, f"{kind}s")(word, limit=0, **options)
    return {getattr(row, OTHER[kind]): row.review for row in rows}


def viewed(lexicon, kind, word):
    rows = lexicon.sql(f"SELECT * FROM {kind}s WHERE word = %s", [word])
    return {row[OTHER[kind]]: row["review"] for row in rows}


def exported(lexicon, what, **options):
    out = io.StringIO()
    lexicon.export(what, out, **options)
    return out.getvalue()


def test_a_pair_is_decided_from_both_sides_in_look_ups_and_views(copy):
    (alike,) = copy.sql("SELECT word, synonym FROM synonyms ORDER BY score DESC, word LIMIT 1")
    for kind, *pair in (
        ("translation", "猫", "cat"),
        ("collocation", "写真", "撮る"),
        ("synonym", *alike.values()),
    ):
        ways = pair, pair[::-1]
        copy.review("reject", kind, *pair)
        for word, other in ways:
            assert other not in listed(copy, kind, word) | viewed(copy, kind, word)
            assert listed(copy, kind, word, reviewed="all")[other] == "rejected"
            entry = getattr(copy.lookup(word, limit=0)[0], f"{kind}s")
            assert other not in [getattr(row, OTHER[kind]) for row in entry]
        copy.review("accept", kind, *pair[::-1])
        for word, other in ways:
            assert listed(copy, kind, word, reviewed="accepted") == {other: "accepted"}
            assert listed(copy, kind, word) == viewed(copy, kind, word)


def test_add_takes_words_that_the_corpus_lacks(copy):
    copy.review("add", "translation", "三毛猫", "calico cat")
    copy.review("add", "synonym", "三毛猫", "猫")
    copy.review("add", "collocation", "三毛猫", "飼う", relation="obj_of:を")
    for kind, other in ("translation", "calico cat"), ("synonym", "猫"), ("collocation", "飼う"):
        assert listed(copy, kind, "三毛猫") == viewed(copy, kind, "三毛猫") == {other: "added"}
        assert listed(copy, kind, other)["三毛猫"] == viewed(copy, kind, other)["三毛猫"] == "added"
    assert copy.collocations("飼う", relation="obj:を", limit=1)[0].collocate == "三毛猫"
    (entry,) = copy.lookup("Calico Cat")
    assert (entry.lang, entry.count, entry.translations[0].translation) == ("en", 0, "三毛猫")
    copy.review("accept", "translation", "三毛猫", "calico cat")
    assert listed(copy, "translation", "三毛猫") == {"calico cat": "added"}


def test_an_added_translation_stands_once_in_an_entry_with_several_parts_of_speech(copy):
    copy.review("add", "translation", "work", "労務")
    entries = copy.lookup("work")
    assert len(entries) > 1
    assert [t.translation for e in entries for t in e.translations].count("労務") == 1


def test_a_relation_is_decided_apart_and_the_later_decision_holds(copy):
    def reviews():
        found = [r for r in copy.collocations("写真", limit=0) if r.collocate == "撮る"]
        query = "SELECT relation, review FROM collocations WHERE word = %s AND collocate = %s"
        assert sorted(copy.sql(query, ["写真", "撮る"]).tuples()) == sorted(
            (row.relation, row.review) for row in found
        )
        return {row.relation: row.review for row in found}

    copy.review("add", "collocation", "写真", "撮る", relation="obl_of:へ")
    assert (
        copy.review("reject", "collocation", "撮った", "写真", relation="を").relation == "obj:を"
    )
    assert "obj_of:を" not in reviews()
    copy.review("accept", "collocation", "写真", "撮る")
    assert reviews().items() >= {"obj_of:を": "accepted", "obl_of:へ": "added"}.items()
    copy.undo_review()
    assert "obj_of:を" not in reviews()


def test_phrasal_verbs_and_phrases_are_decided_on(copy):
    (row,) = copy.sql("SELECT * FROM collocations WHERE word LIKE '% up' ORDER BY 3, 6 LIMIT 1")
    copy.review("accept", "collocation", row["word"], row["collocate"])
    for word, other in (row["word"], row["collocate"]), (row["collocate"], row["word"]):
        assert listed(copy, "collocation", word, reviewed="accepted") == {other: "accepted"}
        assert viewed(copy, "collocation", word)[other] == "accepted"
    best = copy.translations("take a picture")[0].translation
    copy.review("reject", "translation", "take a picture", best)
    assert best not in listed(copy, "translation", "take a picture")


def test_a_phrase_s_collocate_is_decided_on(copy):
    row = copy.collocations("take a picture")[0]
    copy.review("reject", "collocation", "took a picture", row.collocate)
    assert row.collocate not in listed(copy, "collocation", "take a picture")


def test_senses_and_choose_follow_the_translations(copy):
    sentence = "She plays the piano."
    best = copy.choose("play", sentence)[0].translation
    copy.review("reject", "translation", best, "play")
    copy.review("add", "translation", "play", "奏でる")
    choices = copy.choose("play", sentence, limit=0)
    assert [choice.rank for choice in choices] == list(range(1, len(choices) + 1))
    matrix = copy.sense_matrices("play")[0]
    for found in [choice.translation for choice in choices], matrix.translations:
        assert best not in found
        assert "奏でる" in found
    assert best not in {cell.translation for cell in copy.senses("play")}
    assert best in {cell.translation for cell in copy.senses("play", reviewed="all")}
    for view in "senses", "sense_scores":
        assert not copy.sql(f"SELECT FROM {view} WHERE word = 'play' AND translation = %s", [best])
    assert [c.translation for c in copy.choose("play", sentence, reviewed="accepted")] == ["奏でる"]
    copy.review("add", "translation", "zither", "チター")
    assert copy.choose("zither", "She plays the zither.")[0].translation == "チター"


def test_expressions_and_terms_reach_views_and_exports(copy):
    copy.review("reject", "expression", "ことができる")
    copy.review("add", "expression", "fat cat", "大金持ち")
    copy.review("reject", "term", "the Library", "図書館")
    copy.review("add", "term", "compiler", "コンパイラ")
    assert "ことができる" not in [row.expression for row in copy.expressions(limit=0)]
    assert copy.expressions("cat")[0].translation == "大金持ち"
    assert copy.terms("compiler")[0].source == "コンパイラ"
    assert copy.terms(reviewed="all", limit=2)[1].review == "rejected"
    for view in "terms", "term_occurrences":
        assert not copy.sql(f"SELECT FROM {view} WHERE source = '図書館' AND target = 'library'")
    assert "\tja\tことができる\t" not in exported(copy, "expressions")
    assert exported(copy, "expressions", reviewed="accepted").count("\n") == 2
    assert "\n図書館\tlibrary\t" not in exported(copy, "terms")
    tbx = exported(copy, "terms", format="tbx", reviewed="accepted")
    assert (tbx.count("<term>"), tbx.count("<term>コンパイラ<")) == (2, 1)


def test_the_log_only_grows(copy, monkeypatch):
    monkeypatch.setenv("LEXDB_REVIEWER", "aki")
    first = copy.review("accept", "translation", "猫", "cat", note="plain")
    assert copy.review("accept", "translation", "cat", "猫") == first
    second = copy.review("reject", "translation", "猫", "cat", reviewer="ben")
    assert copy.undo_review().id == second.id
    assert listed(copy, "translation", "猫")["cat"] == "accepted"
    with pytest.raises(NotFoundError, match="already undone"):
        copy.undo_review(second.id)
    copy.undo_review(first.id)
    assert listed(copy, "translation", "猫")["cat"] == ""
    with pytest.raises(NotFoundError, match="no decision to undo"):
        copy.undo_review()
    log = [(d.action, d.reviewer, d.undone) for d in copy.review_log("cat")]
    assert log == [("undo", "aki", False)] * 2 + [("reject", "ben", True), ("accept", "aki", True)]
    assert (
        copy.sql("SELECT action, reviewer, undone FROM decisions ORDER BY id DESC").tuples() == log
    )


@pytest.mark.parametrize(
    ("arguments", "error", "message"),
    [
        (("reject", "translation", "猫", "piano"), NotFoundError, "review add"),
        (("accept", "term", "無い", "nothing here"), NotFoundError, "has no term"),
        (("accept", "expression", "no such thing"), NotFoundError, "has no expression"),
        (("like", "translation", "猫", "cat"), UsageError, "no action"),
        (("add", "antonym", "猫", "犬"), UsageError, "no kind"),
        (("add", "translation", "猫"), UsageError, "is a pair"),
        (("add", "translation", "猫", "犬"), UsageError, "--lang"),
        (("add", "synonym", "cat", "Cat"), UsageError, "own synonym"),
        (("add", "expression", "…"), UsageError, "empty"),
    ],
)
def test_a_bad_decision_is_explained(everyday, arguments, error, message):
    with pytest.raises(error, match=message):
        everyday.review(*arguments)


def test_decisions_outlive_a_rebuild_and_travel_in_a_backup(lexicon, pairs, write, tmp_path):
    lexicon.build(pairs, corpus="pets")
    lexicon.review("reject", "translation", "猫", "cat")
    lexicon.review("add", "translation", "鳥", "bird")
    lexicon.build(write("more.tsv", "鳥が飛んだ。\tThe bird flew.\n鳥が鳴いた。\tThe bird sang.\n"))
    lexicon.backup(tmp_path / "saved.zip")
    assert lexicon.drop("pets") == 2
    lexicon.restore(tmp_path / "saved.zip")
    assert "cat" not in listed(lexicon, "translation", "猫")
    (bird,) = lexicon.sql("SELECT * FROM translations WHERE word = '鳥' AND translation = 'bird'")
    assert (bird["review"], bird["count"]) == ("added", 2)
    assert lexicon.review("accept", "translation", "犬", "dog").id == 3


def test_decisions_on_terms_train_the_sets(copy):
    def sets():
        rows = [row for term in ("写真", "映画") for row in copy.terms(term, reviewed="all")]
        found = {row.target: row.set_id for row in rows}
        return found["photo"] == found["picture"], found["movie"] == found["film"]

    assert sets() == (True, True)
    copy.review("accept", "translation", "猫", "cat")
    assert copy.status()[0].stale == ()
    copy.review("accept", "term", "写真", "photo")
    copy.review("accept", "term", "写真", "picture")
    copy.review("add", "synonym", "photo", "picture")
    copy.review("reject", "synonym", "photo", "picture")
    copy.review("reject", "term", "映画", "movie")
    assert copy.status()[0].stale == ("terms",)
    copy.build()
    assert copy.status()[0].stale == ()
    assert sets() == (False, False)
    assert [(row.target, row.centre) for row in copy.terms("映画")] == [("film", True)]
    for _ in range(5):
        copy.undo_review()
    assert copy.status()[0].stale == ("terms",)


def test_the_commands(command, copy_url):
    def run(*arguments):
        return command(*arguments, "--db", copy_url)

    assert "Added translation 猫 – kitty" in run("review", "add", "translation", "猫", "kitty").err
    assert run("review", "reject", "translation", "猫", "piano").status == 1
    assert run("review", "reject", "translation", "猫", "cat", "--note", "[red]").status == 0
    assert "added" in run("translations", "猫", "--accepted").out
    assert "(rejected)" in run("lookup", "猫", "--with-rejected").out
    assert run("export", "translations", "--accepted").out.count("kitty") == 2
    assert run("export", "tmx", "--accepted").status == 2
    assert "[red]" in run("review", "log").out
    refused = run("drop", "everyday")
    assert (refused.status, "2 review decisions" in refused.err) == (1, True)
    assert "Undid decision 2" in run("review", "undo").err
    assert "1 review decision." in run("drop", "everyday", "--yes").err
    with lexdb.connect(copy_url) as lexicon:
        assert not lexicon.sql("SELECT FROM decisions")
