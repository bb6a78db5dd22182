import pytest
from lexdb.cli.render import output
from rich.cells import cell_len

import lexdb
from lexdb.queries.senses.senses import Sense, supported_senses


def best(row, matrix):
    return matrix.translations[row.scores.index(max(row.scores))]


def test_the_matrix_agrees_with_the_cells(everyday):
    matrix = everyday.sense_matrices("take", limit=0)[0]
    cells = everyday.senses("take", pos=matrix.upos)
    listed = {(c.relation, c.context, c.translation): c.score for c in cells}
    drawn = {
        (row.relation, row.context, translation): score
        for row in matrix.contexts
        for translation, score in zip(matrix.translations, row.scores, strict=True)
        if score
    }
    assert drawn == pytest.approx(listed)
    assert [c.score for c in cells] == sorted((c.score for c in cells), reverse=True)
    objects = {row.context: best(row, matrix) for row in matrix.contexts if row.relation == "obj"}
    assert (objects["picture"], objects["medicine"]) == ("撮る", "飲む")


def test_each_sense_has_an_example_and_a_turn(everyday):
    senses = everyday.sense_matrices("take")[0].senses
    assert [sense.sense for sense in senses] == list(range(1, len(senses) + 1))
    assert all(sense.example.marks and sense.example.translation for sense in senses)
    rows = everyday.sense_matrices("take", limit=3)[0].contexts
    assert len(rows) == 3
    assert len({row.sense for row in rows}) > 1


def test_the_sentences_behind_a_cell(everyday):
    cell = next(c for c in everyday.senses("take", relation="obj") if c.context == "picture")
    found = everyday.sense_sentences("took", "picture", "撮る", limit=0)
    assert len(found) >= cell.count > 1
    assert all("picture" in p.text and "写真" in p.translation for p in found)
    assert everyday.sense_sentences("take", "picture", "撮る", limit=1, offset=1) == found[1:2]
    assert everyday.sense_sentences("take", "picture", "飲む") == []
    assert set(found) <= set(everyday.sense_sentences("take", "picture", limit=0))


def test_the_sentences_and_examples_of_a_multiword_unit(everyday):
    found = everyday.sense_sentences("took off", "hat", "脱ぐ")
    assert found
    assert all("off" in p.text and "脱" in p.translation and len(p.marks) > 1 for p in found)
    assert all(sense.example.marks for sense in everyday.sense_matrices("give up")[0].senses)


def test_a_sense_needs_a_count_a_share_and_a_context():
    facts = (400, ("draw",)), (90, ()), (12, ("sharp",)), (6, ("digital",))
    senses = [Sense(n, ("x",), *row) for n, row in enumerate(facts, 1)]
    assert [sense.sense for sense in supported_senses(senses)] == [1, 3]
    assert supported_senses([Sense(1, ("x",), 2, ("draw",))]) == []


def test_rows_for_programs(command, everyday_url):
    asked = "senses", "take", "--relation", "obj", "--format", "json", "--db", everyday_url
    rows = command(*asked).rows
    assert {row["relation"] for row in rows} == {"obj"}
    assert {"context", "translation", "score", "sense", "count"} <= rows[0].keys()
    assert command(*asked, "--limit", 2).rows == rows[:2]


@pytest.mark.parametrize("width", [40, 80])
def test_the_table_fits(command, everyday_url, monkeypatch, width):
    monkeypatch.setattr(output, "PIPE_WIDTH", width)
    lines = command("senses", "take", "--db", everyday_url).out.splitlines()
    assert max(map(cell_len, lines)) <= width
    assert any(line.split()[:2] == ["object", "picture"] for line in lines)


@pytest.mark.parametrize(
    ("arguments", "status", "message"),
    [
        (["猫"], 1, "has one translation, cat"),
        (["猫", "--format", "json"], 1, "has one translation, cat"),
        (["take", "--relation", "zz"], 1, "no context in relation 'zz'"),
        (["take", "picture", "飲む"], 1, "no sentences with 'picture' as '飲む'"),
        (["take", "--offset", "1"], 2, "give a context"),
    ],
)
def test_nothing_to_show(command, everyday_url, arguments, status, message):
    outcome = command("senses", *arguments, "--db", everyday_url)
    assert outcome.status == status
    assert message in outcome.err


def test_a_negative_limit_is_refused(everyday):
    with pytest.raises(lexdb.UsageError, match="--limit"):
        everyday.sense_matrices("take", limit=-1)


def test_the_entry_has_the_senses_in_brief(command, everyday, everyday_url):
    senses = {sense.translations[0]: sense.contexts for sense in everyday.lookup("take")[0].senses}
    assert "picture" in senses["撮る"]
    assert everyday.lookup("猫")[0].senses == []
    assert "\nSenses  " in command("lookup", "take", "--db", everyday_url).out
