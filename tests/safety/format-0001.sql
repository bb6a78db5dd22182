-- A row in every table of format 0001. This file and format-0001.zip, its backup, never change.
SET search_path = lexdb_store;

INSERT INTO corpora (name, segments, fingerprint) VALUES ('old', 1, 'f00d');
INSERT INTO sides VALUES (1, 0, 'ja', 'mecab', false, 1, 2), (1, 1, 'en', 'plain', false, 1, 2);
INSERT INTO sources VALUES (1, 1, 1, 'old.tsv', 'd1');
INSERT INTO runs (corpus_id, job, parameters, inputs, versions, signature, status, finished, rows)
SELECT 1, job, '{}', '{"corpus": "f00d"}', '{"method": "1"}', job, 'done', now(), 1
FROM unnest('{import, align, dictionary, collocations, vectors, synonyms}'::text[]) AS job;

DO $$
DECLARE name text;
BEGIN
    FOREACH name IN ARRAY '{words, forms, deprels, sentences, tokens, links, translations,
                            collocations, context_vectors, synonyms, synonym_sets}'::text[] LOOP
        EXECUTE format('CREATE TABLE %s_1 PARTITION OF %1$s'
                       ' (CONSTRAINT one_corpus CHECK (corpus_id = 1)) FOR VALUES IN (1)', name);
    END LOOP;
END $$;
ALTER TABLE tokens_1 ADD FOREIGN KEY (word_id, corpus_id) REFERENCES words_1 (id, corpus_id);

INSERT INTO words VALUES
    (1, 0, 0, '猫', '猫', 'NOUN', 'ねこ', '猫', 1), (1, 1, 0, '寝る', '寝る', 'VERB', 'ねる', '寝る', 1),
    (1, 2, 1, 'cat', 'cat', 'NOUN', '', '', 1), (1, 3, 1, 'sleep', 'sleep', 'VERB', '', '', 1);
INSERT INTO forms SELECT 1, id, id, lemma, key, '', '', reading, lexeme, count FROM words;
INSERT INTO deprels VALUES (1, 0, ''), (1, 1, 'nsubj'), (1, 2, 'root');
INSERT INTO sentences VALUES
    (1, 1, 0, 2, 0.5, NULL, '猫寝る', NULL), (1, 1, 1, 2, 0.5, NULL, 'cat sleep', NULL);
INSERT INTO tokens VALUES
    (1, 1, 0, 1, 1, 0, 0, 2, 0, 1), (1, 1, 0, 2, 2, 1, 1, 0, 1, 3),
    (1, 1, 1, 1, 1, 2, 2, 2, 0, 3), (1, 1, 1, 2, 2, 3, 3, 0, 4, 9);
INSERT INTO links VALUES (1, 1, 0, 1, '{1, 2}', '{1, 2}');
INSERT INTO translations VALUES (1, 0, 2, 1, 0.9, 1), (1, 2, 0, 1, 0.9, 1);
INSERT INTO collocations VALUES (1, 3, 2, 1, 14, 1, 2.7, 'nsubj');
INSERT INTO context_vectors VALUES (1, 3, 2, 1, 1, 'nsubj');
INSERT INTO synonyms VALUES (1, 2, 3, 0.1);
INSERT INTO synonym_sets VALUES (1, 2, 1), (1, 3, 1);

CREATE SCHEMA lexdb;
CREATE VIEW lexdb.corpora AS SELECT name AS corpus FROM corpora;
