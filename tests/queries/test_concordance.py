from collections import Counter

import pytest
from rich.cells import cell_len

from lexdb import UsageError

QUERIES = ["take", "in the", '[upos="ADJ"] []? [upos="NOUN"]']


@pytest.mark.parametrize("query", QUERIES)
def test_pages_counts_and_frequencies_agree_with_the_whole(everyday, query):
    whole = everyday.concordance(query, limit=0)
    assert everyday.count_matches(query) == len(whole) > 7
    assert everyday.concordance(query, offset=3, limit=4) == whole[3:7]
    assert everyday.concordance(query, offset=3, limit=0) == whole[3:]
    rows = everyday.match_frequencies(query, "upos", limit=0)
    assert sum(row.count for row in rows) == len(whole)
    assert sum(row.share for row in rows) == pytest.approx(1)


def test_frequency_lists(everyday):
    forms = Counter(line.match for line in everyday.concordance("take", limit=0))
    assert [(r.value, r.count) for r in everyday.match_frequencies("take")] == forms.most_common()
    assert [row.value for row in everyday.match_frequencies("take", "lemma")] == ["take"]
    assert everyday.match_frequencies("写真", "translation")[0].value in ("photo", "picture")


def test_sorting(everyday):
    def nearest(sort):
        lines = everyday.concordance('[word="[a-z]+"] "the" [word="[a-z]+"]', sort=sort, limit=0)
        return [line.match for line in lines]

    assert nearest("match") == sorted(nearest(None)) != nearest(None)
    after = [line.right.split()[0][0].lower() for line in everyday.concordance("my", sort="right")]
    assert after == sorted(after)
    lines = everyday.concordance('"water"', sort="left", limit=0)
    before = [line.left.split()[-1].lower() for line in lines]
    assert before == sorted(before) and len(set(before)) > 1
    assert everyday.concordance('"water"', sort="left", offset=1, limit=2) == lines[1:3]


def test_a_sample_is_seeded_and_in_corpus_order(everyday):
    whole = everyday.concordance("the", limit=0)
    sample = everyday.concordance("the", sample=30)
    assert len(sample) == 30
    assert sample == [line for line in whole if line in sample] != whole[:30]
    assert sample == everyday.concordance("the", sample=30)
    assert sample != everyday.concordance("the", sample=30, seed=1)


@pytest.mark.parametrize("query", ["take", "the"])
def test_the_translation_divides_the_matches(everyday, query):
    whole = everyday.concordance(query, limit=0)
    having = [line for line in whole if "写真" in line.translation]
    lacking = [line for line in whole if line not in having]
    assert having and lacking
    assert everyday.concordance(query, translation='".*写真.*"', limit=0) == having
    assert everyday.concordance(query, not_translation='".*写真.*"', limit=0) == lacking
    assert everyday.concordance(f'[lemma="{query}"] within ja: ".*写真.*"', limit=0) == having
    cql = f'[lemma="{query}"] !within translation: ".*写真.*"'
    assert everyday.concordance(cql, limit=0) == lacking
    assert not everyday.concordance(query, translation=query)


def test_a_phrase_in_quotes_is_a_phrase(everyday):
    assert everyday.concordance('"in the"') == everyday.concordance("in the")


@pytest.mark.parametrize(
    "options", [{"sort": "up"}, {"offset": -1}, {"limit": -1}, {"sample": 0}, {"timeout": -1}]
)
def test_senseless_options(everyday, options):
    with pytest.raises(UsageError, match=f"--{next(iter(options))}"):
        everyday.concordance("take", **options)


def test_the_command_aligns_wide_characters(command, everyday_url):
    out = command("concordance", '[upos="NOUN"] "を"', "--db", everyday_url).out
    lines = out.splitlines()[::2]
    assert len(lines) == 20
    assert len({cell_len(line[: line.index("[")]) for line in lines}) == 1
    rights = [line.partition("]")[2].lstrip() for line in lines]
    assert len({cell_len(a) - cell_len(b) for a, b in zip(lines, rights, strict=True)}) == 1


def test_the_command_counts(command, everyday, everyday_url):
    def run(*arguments):
        return command("concordance", *arguments, "--db", everyday_url)

    count = everyday.count_matches("take")
    assert run("take", "--count").out == f"{count}\n"
    assert run("take", "--by", "lemma", "--format", "json").rows[0]["count"] == count
    assert run('"zebra"').status == 1
    assert run("take", "--count", "--sort", "left").status == 2
