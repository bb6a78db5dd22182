"""The batch jobs. Each is a module or a folder here, and one line in JOBS."""

from dataclasses import dataclass

from lexdb.errors import UsageError


@dataclass(frozen=True)
class Job:
    """What is known of a job without importing it."""

    name: str
    module: str  # under lexdb.jobs, with `Options` and `run`
    summary: str
    version: int = 1  # raised when the method's results change, which makes old runs stale
    needs: tuple[str, ...] = ()  # the jobs whose rows it reads, where they suit the corpus
    parallel: bool = False  # it needs two languages
    # It can do with a corpus of another language instead, in its option `with_corpus`, and then
    # reads these jobs' rows of both corpora, if they have run.
    comparable: tuple[str, ...] = ()
    reviewed: bool = False  # it learns from the reviewers' decisions on terms
    importable: str = ""  # the `lexdb import` command that can supply its rows
    on_request: bool = False  # `build` leaves it out until it has run once


# In the order in which `build` runs them.
JOBS = {
    job.name: job
    for job in (
        Job(
            "pairs",
            "pairing.scores",
            "Score how well the sentences of each pair translate each other.",
            parallel=True,
        ),
        Job(
            "align",
            "alignment",
            "Link the words of each sentence pair.",
            needs=("pairs",),
            parallel=True,
            importable="links",
            version=4,
        ),
        Job(
            "units",
            "words",
            "Find units of several words, and unite spellings.",
            needs=("align",),
            version=3,
        ),
        Job(
            "dictionary",
            "translations",
            "Draw translations from the links.",
            version=3,
            needs=("align", "units"),
            parallel=True,
        ),
        Job(
            "phrases",
            "phrases",
            "Make the phrase table from the links.",
            version=2,
            needs=("align",),
            parallel=True,
        ),
        Job(
            "collocations",
            "collocations",
            "Find the words that go together, by relation.",
            version=4,
            needs=("align", "units"),
        ),
        Job(
            "vectors",
            "vectors",
            "Weigh each word's dependency contexts.",
            version=3,
            needs=("units", "align"),  # the links give an untagged language its tags
        ),
        Job(
            "synonyms",
            "synonyms",
            "Find similar words, and sets of them.",
            needs=("units", "vectors", "dictionary", "align"),
            version=5,
        ),
        Job(
            "expressions",
            "expressions",
            "Find fixed expressions, with or without gaps.",
            needs=("align", "units", "dictionary"),
            version=7,
        ),
        Job(
            "senses",
            "senses",
            "Score which translation fits in which context.",
            version=6,
            needs=("align", "units", "dictionary", "vectors", "synonyms"),
            parallel=True,
            comparable=("units",),
        ),
        Job(
            "terms",
            "terms",
            "Find bilingual terms, and group the synonymous ones.",
            needs=("dictionary", "phrases", "vectors", "align", "units"),
            version=5,
            reviewed=True,
            parallel=True,
        ),
        Job("ngrams", "mt.ngrams", "Estimate each language's n-gram model.", on_request=True),
        Job(
            "decoder",
            "mt.decoder",
            "Make the phrase table that translation searches.",
            version=3,
            needs=("align",),
            parallel=True,
            on_request=True,
        ),
        Job(
            "patterns",
            "mt.patterns",
            "Learn sentence patterns, and the phrases that fill them.",
            version=2,
            needs=("align",),
            parallel=True,
            on_request=True,
        ),
    )
}


def job_named(name: str) -> Job:
    if name not in JOBS:
        raise UsageError(f"there is no job {name!r}; choose from {', '.join(JOBS)}")
    return JOBS[name]
