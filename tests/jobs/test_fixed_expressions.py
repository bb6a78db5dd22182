import pytest

import lexdb


def test_expressions_lead_to_their_sentences(everyday):
    best = everyday.expressions(lang="ja", limit=1, examples=2)[0]
    assert " " not in best.expression
    assert len(best.examples) == 2
    every = everyday.expression_sentences(best.expression, limit=0)
    assert 2 < len(every) <= best.count
    assert all(passage.marks and passage.translation for passage in every)
    assert everyday.expression_sentences(best.expression, limit=2, offset=1) == every[1:3]
    with pytest.raises(lexdb.NotFoundError):
        everyday.expression_sentences("no such thing")


def test_the_command_the_view_and_the_entry_agree(everyday, everyday_url, command):
    rows = command("expressions", "--lang", "en", "--format", "json", "--db", everyday_url).rows
    view = everyday.sql("SELECT max(score) AS best FROM expressions WHERE lang = 'en'")
    assert rows[0]["score"] == pytest.approx(view[0]["best"])
    phrase = rows[0]["expression"]
    assert everyday.expressions(phrase)[0].expression == phrase
    entries = everyday.lookup(phrase.split()[0], limit=0)
    assert phrase in [row.expression for entry in entries for row in entry.expressions]
    assert "[" in command("expressions", phrase, "--examples", 1, "--db", everyday_url).out
    assert command("expressions", "--kind", "idiom", "--db", everyday_url).status == 2


def test_evaluation_counts_only_gold_that_the_corpus_has(everyday, write):
    best = everyday.expressions(lang="en", limit=1)[0].expression
    cells = ["1", *"_" * 9, "1:1", "V", best, *"_" * 6]
    for text in f"# a list\n{best.upper()}\nkick the bucket\n", "\t".join(cells):
        values = dict(everyday.evaluate_expressions(write("gold.txt", text)).tuples())
        assert (values["gold_in_corpus"], values["average_precision"]) == (1, 1)
    sheet = write("gold.csv", f'My list\nid;Expression\n1;"{best}"\n')
    assert dict(everyday.evaluate_expressions(sheet).tuples())["recall"] == 1
    for text in "", "\t".join(cells[:10]):
        with pytest.raises(lexdb.InputError):
            everyday.evaluate_expressions(write("gold.txt", text))


def test_a_gold_list_of_two_languages_needs_one_chosen(everyday, write):
    best = {lang: everyday.expressions(lang=lang, limit=1)[0].expression for lang in ("ja", "en")}
    gold = write("gold.txt", "\n".join([*best.values(), "kick the bucket"]))
    with pytest.raises(lexdb.UsageError, match=r"1 in ja and 2 in en.*--lang"):
        everyday.evaluate_expressions(gold)
    for lang in best:
        assert dict(everyday.evaluate_expressions(gold, lang=lang).tuples())["recall"] == 1


def test_text_without_trees_gets_sequences(lexicon, write):
    pairs = [("Er kam", "spät"), ("Sie las", "laut"), ("Wir gehen", "heim")]
    lines = "".join(f"{start} ab und zu {end}.\n" for start, end in pairs)
    lexicon.build(write("text.de", lines), corpus="german")
    assert [(row.expression, row.kind) for row in lexicon.expressions()] == [
        ("ab und zu", "sequence")
    ]
