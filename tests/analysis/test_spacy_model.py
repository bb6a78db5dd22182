import subprocess
import sys
from itertools import product
from pathlib import Path
from random import Random

import numpy as np
import pytest
import spacy
from hypothesis import given, settings
from hypothesis import strategies as st
from threadpoolctl import threadpool_limits

from lexdb.analysis import analyzer_version, choose_analyzer, load_analyzer
from lexdb.analysis.spacy import hashing, library, model_name
from lexdb.analysis.spacy import pipeline as spacy_pipeline
from lexdb.analysis.spacy.docs import Doc
from lexdb.analysis.spacy.networks import Affine
from lexdb.analysis.spacy.small_english import SmallEnglishModel
from lexdb.analysis.tokens import NO_HEAD, ROOT
from lexdb.errors import AnalyzerError

MODEL = model_name(choose_analyzer("en"))


def english(tokenized=False):
    return load_analyzer(choose_analyzer("en", tokenized=tokenized))


def analyze(text, tokenized=False):
    return english(tokenized).analyze([text])[0]


def analysis(tokens):
    return [(token.lemma, token.upos, token.head, token.deprel) for token in tokens]


def test_a_sentence():
    assert analysis(analyze("She took pictures of the children.")) == [
        ("she", "PRON", 2, "nsubj"),
        ("take", "VERB", ROOT, "root"),
        ("picture", "NOUN", 2, "obj"),
        ("of", "ADP", 6, "case"),
        ("the", "DET", 6, "det"),
        ("child", "NOUN", 3, "nmod"),
        (".", "PUNCT", 2, "punct"),
    ]


@pytest.mark.parametrize(
    ("text", "lemmas"),
    [
        ("I can't and he won't", "I can not and he will not"),
        ("Let's say she'll see them", "let we say she will see they"),
        ("He's been to Paris", "he have be to Paris"),
        ("People bought CDs and an American TV", "people buy CD and a American TV"),
        ("We paid taxes on better clothes", "we pay tax on good clothes"),
        ("Young poets of the Heian period", "young poet of the Heian period"),
        ("They are getting married", "they be get marry"),
    ],
)
def test_lemmas(text, lemmas):
    assert [token.lemma for token in analyze(text)] == lemmas.split()


@pytest.mark.parametrize(
    "text",
    [
        '  He   didn\'t\tsay\n"cats". ',
        "He didn’t say “cats”.",
        "\ufeffＨｅ\u3000ｄｉｄｎ＇ｔ\u00a0ｓａｙ ＂ｃａｔｓ＂．",
    ],
)
def test_spacing_width_and_quotes_change_nothing(text):
    tokens = analyze(text)
    assert analysis(tokens) == analysis(analyze('He didn\'t say "cats".'))
    assert "".join(token.form for token in tokens) == "".join(text.lstrip("\ufeff").split())


def test_each_sentence_has_a_root():
    tokens = analyze("The rain stopped. We went home.")
    assert [token.form for token in tokens if token.head == ROOT] == ["stopped", "went"]


def test_other_texts_change_nothing(monkeypatch):
    texts = ["Go!", "", "The cat that I saw was asleep.", " ", "Dogs bark at night."] * 2
    monkeypatch.setattr(spacy_pipeline, "POOL_TOKENS", 12)
    assert english().analyze(texts) == [analyze(text) for text in texts]


@pytest.fixture(scope="module")
def spacy_s_own():
    """The English model, all of it run by spaCy."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(library, "_quick_encoder", lambda nlp: None)
        model = library.LibraryModel(MODEL, legacy=False)
    assert model._nlp.pipe_names == ["tok2vec", "tagger", "parser"]
    return model


@pytest.fixture(scope="module")
def quick():
    model = english().analyzer._model
    assert isinstance(model, SmallEnglishModel)
    return model


@pytest.fixture(scope="module")
def texts():
    examples = Path(__file__).parents[2] / "examples/everyday.tsv"
    cells = examples.read_text(encoding="utf-8").replace("\n", "\t").split("\t")
    sentences = [cell for cell in cells if cell.isascii() and " " in cell][:120]
    rare = ["X", "number", "€5", "colour", "Tōdai-ji", "1,000,000", "a" * 100, "\u3000", "cos"]
    words, random = " ".join([*sentences, *rare * 5]).split(" "), Random(1)
    # Nonsense makes the parser go back on its moves, and gives crossing arcs.
    nonsense = [" ".join(random.choices(words, k=random.randint(1, 40))) for _ in range(60)]
    return [*sentences, " ".join(sentences[:20]), *nonsense]


@pytest.mark.parametrize("tokenized", [False, True])
def test_the_quick_model_agrees_with_spacy_s_own(tokenized, spacy_s_own, texts, monkeypatch):
    ours = english(tokenized).analyzer.analyze(texts)
    monkeypatch.setattr(spacy_pipeline, "load_model", lambda *_: spacy_s_own)
    assert ours == spacy_pipeline.SpacyAnalyzer(MODEL, tokenized).analyze(texts)


def test_other_models_get_the_quick_encoder(spacy_s_own, texts):
    nlp = spacy_s_own._nlp
    docs = [nlp.tokenizer(text) for text in texts[::10]]
    library._set_tensors(library._quick_encoder(nlp), docs)
    for doc, tensor in zip(docs, nlp.get_pipe("tok2vec").predict(docs), strict=True):
        assert doc.tensor == pytest.approx(tensor, abs=1e-3)


def test_a_vector_does_not_depend_on_its_batch(quick, texts, monkeypatch):
    found = []
    monkeypatch.setattr(quick._parser, "parse", lambda x, _: found.append(x) or [((), ())] * len(_))
    for batch in texts[:1], texts[:2], texts[::-1]:
        quick._vectors.clear()
        with threadpool_limits(1):
            quick.annotate([Doc(text.split(), [True] * len(text.split())) for text in batch])
    alone, first, last = found
    assert alone.tobytes() == first[: len(alone)].tobytes() == last[-len(alone) :].tobytes()


@pytest.mark.parametrize("shape", [(520, 128), (64, 106), (96, 50), (288, 700)])
def test_a_product_does_not_depend_on_its_row(shape):
    weights = np.random.default_rng(1).standard_normal(shape, np.float32)
    multiply, row = Affine(weights, weights[0]), weights[None, :, 0]
    with threadpool_limits(1):
        assert multiply(row) == pytest.approx(row @ weights + weights[0], abs=1e-3)
        assert (multiply(row.repeat(401, axis=0)) == multiply(row.copy())).all()


def test_the_quick_tokeniser_agrees_with_spacy_s_own(quick, spacy_s_own):
    special, random = sorted(spacy_s_own._nlp.tokenizer.rules), Random(1)
    parts = [*"()[]\"'.,:;-/$%!?*_=+°é5I", "...", "--", "'s", "km", "cat", "Cat", "id", "a.org"]
    chunks = [
        "".join(random.choice(random.choice([special, parts, parts])) for _ in range(n % 5 + 1))
        for n in range(3000)
    ]
    for chunk in (chunk for chunk in (*special, *chunks) if chunk.split() == [chunk]):
        ours, theirs = quick.tokenize(chunk), spacy_s_own.tokenize(chunk).original
        features = list(map(quick._features, ours.forms, ours.norms, ours.spaces))
        assert list(ours.forms) == [token.text for token in theirs]
        assert features == list(map(tuple, theirs.to_array(quick._encoder.features).tolist()))


def test_the_quick_rules_agree_with_spacy_s_own(quick, spacy_s_own):
    words = ["It", "'s", "that", "had", "but", "nothin'", "cats", " "]
    tags = ["PRP", "VBZ", "DT", "WDT", "IN", "VBD", "CC", "TO", "NNS", ":", "_SP", ""]
    for case in product(words, tags, ["nsubj", "aux", "det", "ROOT", "advmod", "mark", ""]):
        assert quick.words._rules(*case) == spacy_s_own._apply_rules(*case)


def test_strings_have_spacy_s_ids():
    for string in "X", "root", *("Kyōto, 京都 and Nara"[:length] for length in range(19)):
        assert hashing.string_id(string) == spacy.strings.get_string_id(string)


def test_english_needs_no_import_of_spacy_and_does_not_spoil_one():
    code = (
        "import sys; from lexdb.analysis import choose_analyzer, load_analyzer;"
        "load_analyzer(choose_analyzer('en')).analyze(['Dogs bark.']);"
        "assert not {'spacy', 'thinc', 'numba'} & sys.modules.keys();"
        "import spacy.symbols; assert spacy.symbols.ORTH"
    )
    subprocess.run([sys.executable, "-c", code], check=True)


def test_a_text_too_long_to_parse_keeps_its_words(monkeypatch):
    monkeypatch.setattr(spacy_pipeline, "MAX_PARSED_CHARACTERS", 100)
    text = "The dogs barked. " * 20
    tokens = analyze(text)
    assert [token.lemma for token in tokens] == ["the", "dog", "bark", "."] * 20
    assert {(token.head, token.deprel) for token in tokens} == {(NO_HEAD, "")}
    assert tokens[-1].stop == len(text) - 1


def test_given_tokens_are_kept():
    tokens = analyze("well-known  cats \u3000 don't sleep.", tokenized=True)
    assert [token.form for token in tokens] == ["well-known", "cats", "\u3000", "don't", "sleep."]
    assert tokens[1].lemma == "cat"


@settings(derandomize=True, deadline=None, max_examples=60)
@given(st.text(max_size=40), st.booleans())
def test_any_text_gives_true_offsets(text, tokenized):
    tokens = analyze(text, tokenized)
    for token in tokens:
        assert token.form == text[token.start : token.stop]
        assert token.form and token.lemma and (tokenized or not token.form.isspace())
        assert ROOT <= token.head <= len(tokens)


@pytest.mark.parametrize(
    ("lang", "name", "message"),
    [
        ("en", "spacy:no_such_model", "not installed"),
        ("en", "spacy:pytest", "not installed"),
        ("en", "spacy:../model", "not installed"),
        ("de", "spacy", "de=spacy:MODEL"),
        ("de", "spacy:en_core_web_sm", "is for 'en'"),
    ],
)
def test_an_unusable_model_is_refused(lang, name, message):
    for call in (analyzer_version, load_analyzer):
        with pytest.raises(AnalyzerError, match=message):
            call(choose_analyzer(lang, name))


@pytest.fixture
def german(tmp_path, monkeypatch):
    """An installed model whose rules give a UD tree for one sentence."""
    nlp = spacy.blank("de")
    ruler = nlp.add_pipe("attribute_ruler")
    pattern = [[{"ORTH": "Hunde"}, {"ORTH": "bellen"}]]
    ruler.add(pattern, {"LEMMA": "Hund", "POS": "NOUN", "DEP": "nsubj", "HEAD": 1}, 0)
    ruler.add(pattern, {"POS": "VERB", "DEP": "ROOT"}, 1)
    package, record = tmp_path / "de_tiny", tmp_path / "de_tiny-1.0.dist-info"
    nlp.to_disk(package)
    (package / "__init__.py").write_text(
        "import spacy\n"
        "def load(**options):\n"
        "    return spacy.util.load_model_from_path(spacy.util.ensure_path(__path__[0]))\n"
    )
    record.mkdir()
    (record / "METADATA").write_text("Name: de_tiny\nVersion: 1.0\n")
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(library, "MAX_STRINGS", 50)
    return spacy_pipeline.SpacyAnalyzer("de_tiny", tokenized=False)


def test_a_ud_model_passes_through(german):
    assert "de_tiny 1.0" in analyzer_version(choose_analyzer("de", "spacy:de_tiny"))
    assert analysis(german.analyze(["Hunde bellen"])[0]) == [
        ("Hund", "NOUN", 2, "nsubj"),
        ("bellen", "VERB", ROOT, "root"),
    ]


def test_the_vocabulary_is_bounded(german):
    german.analyze([f"Wort{number}" for number in range(100)])
    assert "Wort7" in german._model._nlp.vocab.strings
    german.analyze(["Hunde"])
    assert "Wort7" not in german._model._nlp.vocab.strings
