"""First translations against EDICT, beside those of an earlier release.

    python -m benchmarks.dictionary DATA --release FOLDER [--corpus NAME …] [--edict FILE]

Only a whole gloss counts, whatever its case, its notes in brackets and a leading "to" or article.
A verb in する that EDICT lacks is looked up without する, which is how it lists 勉強する. A word
with no translation is wrong. The lists of words come from the release's analysis:

    ja → en   the 2,000 commonest nouns, verbs, adjectives and adverbs that EDICT has;
    en → ja   the 2,000 commonest that are a gloss. A translation is right if it has that gloss;
    split     EDICT's headwords that stand 15 times as several tokens, and never as one. The first
              translation of their entry counts, and the release gives them none.

Today's side is asked for each word as a user would, so a word that is now a minor spelling or has
another tag is still found. EDICT has no part in training. A checksum of the spelling splits each
list in two, and lexdb's settings were chosen on the `tuning` half.
"""

import re
import zlib
from collections import Counter, defaultdict
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from pathlib import Path

import lexdb
from benchmarks import harness, release

WORDS = 2000
LEAST_COUNT, LONGEST = 15, 6  # of a split headword: its occurrences, and its tokens
_KANA = re.compile("[ぁ-ゖ]+")

Glosses = Mapping[str, set[str]]


def read_edict(path: Path) -> tuple[Glosses, set[str]]:
    """The glosses of each headword and reading, and the headwords."""
    glosses: dict[str, set[str]] = defaultdict(set)
    headwords = set()
    for line in path.read_text("euc_jp", errors="replace").splitlines()[1:]:
        head, _, body = line.partition(" /")
        while (bare := re.sub(r"\([^()]*\)|\{[^{}]*\}", "", body)) != body:
            body = bare
        headwords.add(head.split()[0])
        for spelling in head.split():
            glosses[spelling.strip("[]")] |= {_bare(gloss) for gloss in body.split("/")} - {""}
    return dict(glosses), headwords


def _bare(gloss: str) -> str:
    return re.sub(r"^(to|an?|the) ", "", " ".join(gloss.lower().split()))


def glosses_of(word: str, edict: Glosses) -> set[str]:
    return edict.get(word) or edict.get(word.removesuffix("する")) or set()


def common_words(
    old: release.Release, corpus: str, lang: str, known: Callable[[str], object]
) -> dict[str, tuple[str, str]]:
    """Each lemma with its commonest tag, and the release's first translation."""
    rows = old.sql(
        f"""
        SELECT word, upos, coalesce((
            SELECT translation FROM translations t
            WHERE (t.corpus, t.lang, t.word, t.upos) = (w.corpus, w.lang, w.word, w.upos)
            ORDER BY score DESC, count DESC, translation LIMIT 1), '') AS best
        FROM (SELECT * FROM words WHERE corpus = '{corpus}' AND lang = '{lang}'
                AND upos IN ('NOUN', 'VERB', 'ADJ', 'ADV')
              ORDER BY count DESC, word LIMIT {3 * WORDS}) w ORDER BY count DESC, word
        """
    )
    chosen: dict[str, tuple[str, str]] = {}
    for row in rows:
        if known(row["word"]):
            chosen.setdefault(row["word"], (row["upos"], row["best"]))
    return dict(list(chosen.items())[:WORDS])


def split_headwords(old: release.Release, corpus: str, headwords: set[str]) -> list[str]:
    """The last token may be inflected."""
    beginnings = {word[:stop] for word in headwords for stop in range(1, len(word))}
    own = f"corpus = '{corpus}' AND lang = 'ja'"
    counts = Counter[str]()
    for row in old.sql(
        "SELECT array_agg(form ORDER BY position) AS forms, array_agg(lemma ORDER BY position)"
        f" AS lemmas FROM tokens WHERE {own} GROUP BY segment"
    ):
        forms, lemmas = row["forms"], row["lemmas"]
        for first, begun in enumerate(forms):
            for last in range(first + 1, min(first + LONGEST, len(forms))):
                if begun not in beginnings:
                    break
                counts.update({begun + lemmas[last]} & headwords or {begun + forms[last]})
                begun += forms[last]
    whole = {row["word"] for row in old.sql(f"SELECT word FROM words WHERE {own}")}
    return sorted(
        w for w, n in counts.items() if n >= LEAST_COUNT and w in headwords and w not in whole
    )


def first_translation(lexicon: lexdb.Lexicon, word: str, lang: str, upos: str | None = None) -> str:
    """Under the tag or, if today's analysis has no such word, under any."""
    for pos in dict.fromkeys((upos, None)):
        with suppress(lexdb.NotFoundError):
            rows = lexicon.translations(word, lang=lang, pos=pos, limit=0)
            return next((row.translation for row in rows if not row.tentative), "")
    return ""


def report(name: str, verdicts: Mapping[str, bool], released: Sequence[bool] = ()) -> None:
    halves = ([v for w, v in verdicts.items() if zlib.crc32(w.encode()) % 2 == n] for n in (0, 1))
    columns = released, list(verdicts.values()), *halves
    shares = (f"{sum(v) / len(v):10.1%}" if v else " " * 10 for v in columns)
    print(f"{name:34}{len(verdicts):6,}" + "".join(shares))


def measure(
    lexicon: lexdb.Lexicon, old: release.Release, corpus: str, edict: Glosses, headwords: set[str]
) -> None:
    def right(japanese: str, english: str) -> bool:
        return _bare(english) in glosses_of(japanese, edict)

    english = set[str]().union(*edict.values())
    for lang, other, judge, known in (
        ("ja", "en", right, lambda word: glosses_of(word, edict)),
        ("en", "ja", lambda word, best: right(best, word), lambda word: word.lower() in english),
    ):
        words = common_words(old, corpus, lang, known)
        now = {w: judge(w, first_translation(lexicon, w, lang, t)) for w, (t, _) in words.items()}
        report(f"{corpus} {lang} → {other}", now, [judge(w, t) for w, (_, t) in words.items()])
    split = split_headwords(old, corpus, headwords)
    verdicts = {word: right(word, first_translation(lexicon, word, "ja")) for word in split}
    report(f"{corpus} split", verdicts)
    report("  not only in hiragana", {w: v for w, v in verdicts.items() if not _KANA.fullmatch(w)})


def main() -> None:
    parser = harness.argument_parser(__doc__)
    release.add_arguments(parser)
    parser.add_argument(
        "--corpus", nargs="+", choices=harness.CORPORA, default=["tanaka", "kyoto-1"]
    )
    parser.add_argument("--edict", type=Path, default=Path("/usr/share/edict/edict"))
    arguments = parser.parse_args()
    edict, headwords = read_edict(arguments.edict)
    print(f"{'':34} words   release     lexdb    tuning  held out")
    with harness.database(arguments.db) as db, release.opened(arguments) as old:
        for corpus in arguments.corpus:
            harness.build(db, arguments.data, corpus)
            old.build(arguments.data, corpus, "dictionary")
            with lexdb.connect(db, corpus) as lexicon:
                measure(lexicon, old, corpus, edict, headwords)


if __name__ == "__main__":
    main()
