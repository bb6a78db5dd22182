import json
from dataclasses import asdict

import lxml.html
import pytest


def as_json(rows):
    return json.loads(json.dumps([asdict(row) for row in rows]))


@pytest.mark.parametrize(
    ("path", "call", "arguments"),
    [
        ("translations?word=take", "translations", ["take"]),
        ("collocations?word=take", "collocations", ["take"]),
        ("diff?a=犬&b=猫", "diff", ["犬", "猫"]),
        ("expressions?", "expressions", []),
        ("senses?word=take", "senses", ["take"]),
        ("concordance?q=take", "concordance", ["take"]),
        ("concordance/frequencies?q=take", "match_frequencies", ["take"]),
        ("evidence?kind=translation&word=猫&other=cat", "translation_sentences", ["猫", "cat"]),
        ("terms?", "terms", []),
    ],
)
def test_a_page_has_the_librarys_rows(client, everyday, path, call, arguments):
    rows = as_json(getattr(everyday, call)(*arguments, limit=4))
    following = 3 if len(rows) == 4 else None
    assert rows[1:]
    assert client.get(f"/api/{path}&limit=2&offset=1").json() == {
        "rows": rows[1:3],
        "offset": 1,
        "limit": 2,
        "next": following,
    }


def test_nested_results_keep_their_shape(client, everyday):
    def get(path):
        return client.get(f"/api/{path}").json()

    (entry,) = get("lookup?word=撮った")
    assert (entry["word"], entry["translations"][0]["translation"]) == ("撮る", "take")
    assert get("sense-matrices?word=take") == as_json(everyday.sense_matrices("take"))
    assert get("sentence/7")["sentences"] == as_json(everyday.segment(7).sentences)
    assert get("concordance/count?q=猫") == {"count": everyday.count_matches("猫")}
    assert get("terms/sets?limit=1")["rows"] == [as_json(everyday.term_sets(limit=1))]
    assert get("terms/consistency")["rows"][0] == as_json(everyday.inconsistent_terms(limit=1))
    word = everyday.sql("SELECT word FROM synonyms ORDER BY score DESC, word LIMIT 1")[0]["word"]
    assert get(f"synonyms?word={word}")["rows"] == as_json(everyday.explain_synonyms(word)) != []
    assert get("corpora") == [get("corpus")["corpus"]] == ["everyday"]
    assert get("corpus/runs?limit=200")["rows"][-1]["job"] == "import"
    assert get("corpus/sources")["next"] is None


@pytest.mark.parametrize(
    ("path", "status", "message"),
    [
        ("translations?word=zzzzz", 404, "not in corpus"),
        ("translations?word=take&corpus=other", 404, "no corpus 'other'"),
        ("translations", 422, "word"),
        ("translations?word=take&limit=0", 422, "limit"),
        ("terms?limit=201", 422, "200"),
        ("terms?offset=-1", 422, "offset"),
        ("concordance?q=[lemma=", 400, "at character 8"),
        ("evidence?kind=term&word=猫", 400, "`other`"),
        ("sentence/0", 404, "no segment 0"),
    ],
)
def test_errors_are_json(client, path, status, message):
    response = client.get(f"/api/{path}")
    assert response.status_code == status
    assert message in response.json()["detail"]


def test_the_schema_has_types_and_a_page_without_outside_assets(client):
    schema = client.get("/api/openapi.json").json()
    entry = schema["components"]["schemas"]["Entry"]["properties"]
    assert entry["translations"]["items"] == {"$ref": "#/components/schemas/Translation"}
    assert all(path.startswith("/api/") for path in schema["paths"])
    page = lxml.html.fromstring(client.get("/api/docs").text)
    assert set(page.xpath("//main//form/@action")) == set(schema["paths"])
    for link in page.xpath("//@href | //@src"):
        assert page.xpath("//*[@id=$id]", id=link[1:]) if link[0] == "#" else link[0] == "/", link
