"""English lemmas as a dictionary lists them, from what spaCy's rules propose."""


def mend_lemma(form: str, lemma: str, upos: str, tag: str) -> str:
    if upos == "PROPN":
        return form
    return "I" if lemma.lower() == "i" else lemma.lower()
