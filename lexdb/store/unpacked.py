"""SQL for the packed tables as the jobs gave them: a row for each element of their arrays."""

CONTEXT_VECTORS = """(
    SELECT corpus_id, word_id, cell.* FROM lexdb_store.context_vectors, LATERAL (
        SELECT unnest(relations) AS relation, unnest(context_ids) AS context_id,
               unnest(counts) AS count, unnest(weights) AS weight) cell)"""

SENSE_SCORES = """(
    SELECT corpus_id, word_id, method, translation, cell.* FROM lexdb_store.sense_scores, LATERAL (
        SELECT unnest(relations) AS relation, unnest(context_ids) AS context_id,
               unnest(scores) AS score, unnest(counts) AS count) cell)"""

EXPRESSION_PLACES = """(
    SELECT corpus_id, expression_id, segment,
           positions[coalesce(ends[n - 1], 0) + 1 : ends[n]] AS positions
    FROM lexdb_store.expression_places, unnest(segments) WITH ORDINALITY AS place (segment, n))"""

TERM_PLACES = """(
    SELECT corpus_id, term_id, place.* FROM lexdb_store.term_places, LATERAL (
        SELECT unnest(segments) AS segment,
               unnest(source_firsts) AS source_first, unnest(source_lasts) AS source_last,
               unnest(target_firsts) AS target_first, unnest(target_lasts) AS target_last) place)"""

PHRASES = """(
    SELECT corpus_id, block * 64 + number AS id, total, key,
           coalesce(nullif(coalesce(text, key), ''), replace(key, ' ', '')) AS text,
           coalesce(lemma_key, key) AS lemma_key, string_to_array(form_ids, ' ')::int[] AS form_ids
    FROM lexdb_store.phrases)"""

PHRASE_PAIRS = """(
    SELECT corpus_id, source_side, target_side, pair.* FROM lexdb_store.phrase_pairs, LATERAL (
        SELECT source_block * 64 + unnest(sources) AS source_id,
               unnest(target_blocks) * 64 + unnest(targets) AS target_id,
               unnest(counts) AS count, unnest(lexical_forwards) AS lexical_forward,
               unnest(lexical_backwards) AS lexical_backward, unnest(significances) AS significance,
               unnest(segments) AS segment, unnest(links) AS links) pair)"""
