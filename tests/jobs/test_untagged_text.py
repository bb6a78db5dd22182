"""What is left out of the entries of a language without tags."""


def test_untagged_text_alone_gives_no_synonyms_and_says_why(lexicon, write, command, empty_url):
    frames = ["Il nourrit le {} affamé.", "Elle lave le {} mouillé.", "Le {} dort profondément."]
    lines = [frame.format(noun) for frame in frames for noun in ("chien", "chat", "cheval")]
    lexicon.import_corpus(write("pets.txt", "\n".join(lines)), corpus="pets", langs=["fr"])
    lexicon.run("synonyms")
    assert lexicon.sql("SELECT DISTINCT upos FROM words WHERE word <> '.'") == [{"upos": "X"}]
    assert not lexicon.sql("SELECT * FROM synonyms")
    assert "must share its translations" in command("synonyms", "chien", "--db", empty_url).err

    lexicon.run("synonyms", method="dice")
    assert {row.synonym for row in lexicon.synonyms("chien")} >= {"chat", "cheval"}


def test_an_unknown_word_of_tagged_text_is_not_blamed_on_the_analysis(
    lexicon, write, command, empty_url
):
    rows = [(1, "chat", "NOUN", 0, "root"), (2, "etc", "X", 1, "dep")]
    lines = [f"{n}\t{w}\t{w}\t{tag}\t_\t_\t{head}\t{rel}\t_\t_\n" for n, w, tag, head, rel in rows]
    lexicon.import_corpus(write("cat.conllu", "".join(lines) + "\n"), corpus="cat", langs=["fr"])
    lexicon.run("synonyms")
    message = command("synonyms", "etc", "--db", empty_url).err
    assert "synonyms of 'etc'" in message
    assert "without tags" not in message
