"""The compiled search against a matcher that tries everything, and CQL's values and errors."""

import re
from collections import defaultdict

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import lexdb
from lexdb import QueryError
from lexdb.queries.concordance.cql import searching

# A drawn query is its text with a function. A test's takes a sentence and a token; a pattern's
# takes a sentence and a start, and gives the ends.
VALUES = [
    ("word", "the|a"),
    ("word", "[A-Z].*"),
    ("word", r"\."),
    ("word", "を"),
    ("word", "th?.*"),
    ("word", ".*ing"),
    ("lemma", ".+る"),
    ("lemma", "take"),
    ("lemma", "be|する"),
    ("lemma", "zebra"),
    ("upos", "NOUN"),
    ("upos", "VERB|AUX"),
    ("upos", "P.*"),
    ("tag", "[NV].+"),
    ("deprel", "obj|nsubj"),
]
REPEATS = {"?": (0, 1), "*": (0, 99), "+": (1, 99), "{2}": (2, 2), "{0,3}": (0, 3), "{2,}": (2, 99)}


def value(pair):
    name, text = pair
    return f'{name}="{text}"', lambda s, t: bool(re.fullmatch(text, t[name]))


def negated(a):
    return f"!({a[0]})", lambda s, t: not a[1](s, t)


def both(a, b):
    return f"({a[0]} & {b[0]})", lambda s, t: a[1](s, t) and b[1](s, t)


def either(a, b):
    return f"({a[0]} | {b[0]})", lambda s, t: a[1](s, t) or b[1](s, t)


def head(a):
    return f"head({a[0]})", lambda s, t: bool(t["head"]) and a[1](s, s[t["head"] - 1])


def dependent(a):
    return f"dependent({a[0]})", lambda s, t: any(
        d["head"] == t["position"] and a[1](s, d) for d in s
    )


def token(a):
    return f"[{a[0]}]", lambda s, i: {i + 1} if i < len(s) and a[1](s, s[i]) else set()


def series(a, b):
    return f"{a[0]} {b[0]}", lambda s, i: {k for j in a[1](s, i) for k in b[1](s, j)}


def choice(a, b):
    return f"({a[0]} | {b[0]})", lambda s, i: a[1](s, i) | b[1](s, i)


def repeat(a, mark):
    def ends(s, i):
        least, most = REPEATS[mark]
        found, places = set(), {i}
        for times in range(min(most, len(s) + least) + 1):
            found |= places if times >= least else set()
            places = {k for j in places for k in a[1](s, j)}
        return found

    return f"({a[0]}){mark}", ends


tests = st.recursive(
    st.sampled_from(VALUES).map(value),
    lambda t: st.one_of(
        t.map(negated),
        t.map(head),
        t.map(dependent),
        st.builds(both, t, t),
        st.builds(either, t, t),
    ),
    max_leaves=3,
)
tokens = st.one_of(tests, tests, st.just(("", lambda s, t: True))).map(token)
parts = st.one_of(tokens, st.builds(repeat, tokens, st.sampled_from(list(REPEATS))))
groups = st.recursive(
    parts,
    lambda p: st.one_of(
        st.builds(series, p, p),
        st.builds(choice, p, p),
        st.builds(repeat, st.builds(series, p, tokens), st.sampled_from(["?", "+", "{2}"])),
    ),
    max_leaves=4,
)
START = "<s>", lambda s, i: {i} & {0}
END = "</s>", lambda s, i: {i} & {len(s)}
patterns = st.one_of(
    groups,
    st.builds(series, tokens, tokens),
    st.builds(series, groups, groups),
    st.builds(series, st.just(START), groups),
    st.builds(series, groups, st.just(END)),
)


def brute_force(pattern, sentence, strategy):
    pick = max if strategy == "longest" else min
    spans = [(i, pick(e)) for i in range(len(sentence)) if (e := pattern[1](sentence, i) - {i})]
    nested = [(a, b) for a in spans for b in spans if a != b and a[0] <= b[0] and b[1] <= a[1]]
    if strategy == "traditional":
        return spans
    dropped = {outer if strategy == "shortest" else inner for outer, inner in nested}
    return [span for span in spans if span not in dropped]


def test_the_search_finds_what_brute_force_finds(everyday, lexicon, write, monkeypatch):
    rows = everyday.sql("SELECT text FROM sentences WHERE segment % 30 = 0 ORDER BY segment, lang")
    texts = [row["text"] for row in rows]
    lines = "".join(f"{en}\t{ja}\n" for en, ja in zip(texts[::2], texts[1::2], strict=True))
    lexicon.import_corpus(write("few.tsv", "en\tja\n" + lines), corpus="few")
    sentences = defaultdict(list)
    for row in lexicon.sql(
        "SELECT *, form AS word, xpos AS tag FROM tokens ORDER BY segment, lang, position"
    ):
        sentences[row["segment"], row["lang"]].append(row)
    monkeypatch.setattr(searching, "FIRST_WINDOW", 20)

    @settings(max_examples=120)
    @given(patterns, st.sampled_from(["standard", "longest", "shortest", "traditional"]))
    def agree(pattern, strategy):
        found = lexicon.concordance(f"(?{strategy}) {pattern[0]}", limit=0)
        assert [(x.segment, x.lang, len(x.left), len(x.left + x.match)) for x in found] == [
            (*key, sentence[first]["start"], sentence[stop - 1]["stop"])
            for key, sentence in sentences.items()
            for first, stop in brute_force(pattern, sentence, strategy)
        ]

    agree()


def test_values(lexicon, write):
    text = "ja\ten\nｶﾒﾗはＡＢＣ？\tŌsaka’s cats ate 3.5 fish.\n猫とカメラ。\tThe cat's abc.\n"
    lexicon.import_corpus(write("odd.tsv", text), corpus="odd")
    expected = {
        '"カメラ"': "ｶﾒﾗ カメラ",
        '"ｶﾒ.*"': "ｶﾒﾗ カメラ",
        '"ABC"': "ＡＢＣ",
        '"abc"%c': "ＡＢＣ abc",
        '"(?i)a.c"': "ＡＢＣ abc",
        '[lc="the"];': "The",
        '"？"': "？",
        r'"\?"': "？",
        '"."%l': ". .",
        '[word=="3.5"] within <s/>': "3.5",
        '"\'s"': "’s 's",
        '"osaka"%cd within s': "Ōsaka",
        '"ca"': "",
        '"cats?"': "cats cat",
        '[lemma="cat" & word!="cat"]': "cats",
        '[lemma="cat" & feats="Number=Plur"]': "cats",
        '[reading="ネコ"]': "猫",
        r'"\p{Han}+"': "猫",
        '"\'); DROP TABLE x; --%s"%l': "",
    }
    found = {q: " ".join(line.match for line in lexicon.concordance(q)) for q in expected}
    assert found == expected

    # Back-references make the server's matcher backtrack.
    lexicon.import_corpus(write("long.tsv", f"ja\ten\n猫。\t{'a' * 400}b\n"), corpus="odd")
    with pytest.raises(lexdb.QueryError, match=r"stopped after 0\.2 s.*--timeout"):
        lexicon.concordance(r'"(a*)(a*)(a*)(a*)(.*)\5\4\3\2\1\1b\1"', timeout=0.2)
    assert lexicon.count_matches("猫") == 2


@pytest.mark.parametrize(
    ("query", "place", "problem"),
    [
        ('[lemma="take"', 14, "but the query ends"),
        ("[lemma=take]", 8, "quoted"),
        ('[lemma="take]', 8, "never closed"),
        ("[lemma=“take”]", 8, "straight quotes"),
        ('lemma="take"', 1, r"a \[token\]"),
        ('[lema="take"]', 2, "no attribute 'lema'"),
        ('"a" [word="a)(b"]', 11, "regular expression"),
        ('"a"%x', 4, "flags"),
        ("1:[] 2:[]", 1, "labels"),
        ("[]{3,1}", 3, "smaller number"),
        ("[]{1,99999}", 3, "limit"),
        ('[parent(lemma="a")]', 2, "head"),
        ('"a" within doc', 12, "<s/>"),
        ("<s>", 1, "no token"),
        ("(" * 30 + "[]" + ")" * 30, 21, "nested"),
        ("[]" * 300, 401, "limit"),
        ('"a\0"', 3, "not text"),
    ],
)
def test_an_error_names_its_place(everyday, query, place, problem):
    with pytest.raises(QueryError, match=f"at character {place} of the query: .*{problem}"):
        everyday.concordance(query)


def test_the_caret_allows_for_wide_characters(everyday):
    with pytest.raises(QueryError) as raised:
        everyday.concordance('"写真" ]')
    assert str(raised.value).split("\n")[1:] == ['  "写真" ]', "         ^"]
