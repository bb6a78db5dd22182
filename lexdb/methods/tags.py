"""Universal Dependencies' parts of speech: sets of them, and their names in a dictionary."""

NOUN_TAGS = ("NOUN", "PROPN")
NOMINAL_TAGS = (*NOUN_TAGS, "PRON", "NUM", "SYM", "X")  # what may head a noun phrase
MAJOR_TAGS = (*NOUN_TAGS, "VERB", "ADJ", "ADV")
CONTENT_TAGS = (*MAJOR_TAGS, "NUM")
LEXICAL_TAGS = (*CONTENT_TAGS, "INTJ", "X")
FUNCTION_TAGS = ("ADP", "AUX", "CCONJ", "DET", "PART", "SCONJ")
CLOSED_TAGS = (*FUNCTION_TAGS, "PRON")  # the closed classes
MARKER_TAGS = ("ADP", "PART", "SCONJ")  # what may mark the role of a phrase or clause
ENDING_TAGS = ("AUX", "PART", "SCONJ")  # what may follow a Japanese verb or adjective
PUNCTUATION_TAGS = ("PUNCT", "SYM")
GRAMMATICAL_TAGS = (*FUNCTION_TAGS, "PRON", "NUM", *PUNCTUATION_TAGS)  # these have no synonyms
UPOS = (*LEXICAL_TAGS, *FUNCTION_TAGS, "PRON", *PUNCTUATION_TAGS)

PARTS_OF_SPEECH = {
    "ADJ": "adjective",
    "ADP": "adposition",
    "ADV": "adverb",
    "AUX": "auxiliary",
    "CCONJ": "conjunction",
    "DET": "determiner",
    "INTJ": "interjection",
    "NOUN": "noun",
    "NUM": "numeral",
    "PART": "particle",
    "PRON": "pronoun",
    "PROPN": "proper noun",
    "PUNCT": "punctuation",
    "SCONJ": "conjunction",
    "SYM": "symbol",
    "VERB": "verb",
    "X": "",
}
