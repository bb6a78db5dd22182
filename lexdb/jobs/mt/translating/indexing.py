"""From a corpus's tokens and links to the decoder's word orders and phrase index."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from lexdb.jobs.corpus.numbering import index_key
from lexdb.jobs.engine.context import JobContext
from lexdb.methods.arrays import Int32s, Mask
from lexdb.methods.mt import preordering
from lexdb.methods.mt.decoder import PhraseModel
from lexdb.methods.mt.options import losses
from lexdb.methods.mt.phrase_index import index_phrases
from lexdb.methods.mt.preordering import CLUES, HEAD, HEAD_PLACES, Rules, Trees
from lexdb.methods.mt.symbols import TAGS, SymbolTable, tag_number, word_class
from lexdb.methods.phrases.aligned import Aligned, Side
from lexdb.methods.phrases.writing import Spellings
from lexdb.methods.text import Links, Text
from lexdb.store import arrays
from lexdb.store.mt.decoder import Settings, WordOrder

MOST_EXAMPLES = 1_000_000
_LONGEST_VALUE = 200  # characters, so that it can be indexed


@dataclass(frozen=True)
class ModelBuilder:
    ctx: JobContext
    source: str
    target: str

    @cached_property
    def symbols(self) -> SymbolTable:
        vocabulary, types = self.ctx.vocabulary, self._spellings.types
        forms = self.ctx.columns("forms", "word_id", "count")
        by_count = np.argsort(forms["count"], kind="stable")
        by_count = by_count[forms["count"][by_count] > 0]
        own = [
            (word, type)
            for word, type in np.stack([forms["word_id"], types], axis=1)[by_count].tolist()
            if vocabulary.langs[word] == self.source and vocabulary.upos[word] != "SYM"
        ]
        lexemes = vocabulary.lexemes
        lemmas = {index_key(lexemes[word]): type for word, type in own if lexemes[word]}
        lemmas |= {vocabulary.keys[word]: type for word, type in own}
        if self.source == "ja":  # 立案する falls back on the noun 立案, and the noun on the verb
            verbs = {
                key.removesuffix("する"): type for key, type in lemmas.items() if key != "する"
            }
            nouns = {f"{vocabulary.keys[w]}する": t for w, t in own if vocabulary.upos[w] == "NOUN"}
            lemmas = nouns | verbs | lemmas
        keys = list(dict.fromkeys(vocabulary.form_keys))
        return SymbolTable(keys, vocabulary.forms, vocabulary.deprels, lemmas)

    def learn_orders(self) -> list[WordOrder]:
        corpus, codes, swapped = self.ctx.corpus, [], []
        for source, _, links in self._shards():
            found = preordering.examples(self._trees(source), links)
            size = np.count_nonzero(np.diff(source.offsets)) if corpus.gaps else len(source)
            share = MOST_EXAMPLES * size // max(corpus.size, 1) + 1
            kept = np.random.default_rng(0).permutation(len(found[0]))[:share]
            codes.append(found[0][kept])
            swapped.append(found[1][kept])
        rules = preordering.learn(np.concatenate(codes), np.concatenate(swapped))
        relations = [HEAD, *self.symbols.deprels]
        values = [[""], *(TAGS if c.endswith("tag") else self.symbols.keys for c in CLUES[1:])]
        fields = preordering.unpack(rules.codes).tolist()
        return [
            WordOrder(relations[a], relations[b], HEAD_PLACES[head], CLUES[clue], value, weight)
            for (a, b, head, clue, n), weight in zip(fields, rules.weights.tolist(), strict=True)
            if len(value := values[clue][n]) <= _LONGEST_VALUE
        ]

    def build(self, orders: Sequence[WordOrder], settings: Settings) -> PhraseModel:
        ctx, rules = self.ctx, self._rules(orders)

        def prepare(shard: tuple[Text, Text, Links, Mask]) -> Aligned:
            source, target, links, spaces = shard
            order = preordering.reorder(self._trees(source), rules)
            positions = np.empty_like(order)
            positions[order] = np.arange(len(order))
            firsts = np.repeat(source.offsets[:-1], np.diff(links.offsets))
            moved = replace(links, source=positions[firsts + links.source] - firsts)
            forms = source.forms[order]
            side = Side(source.offsets, self._spellings.types[forms], 2 * forms)
            return Aligned.of(side, self._spellings.side(target, spaces), moved)

        shards = (
            (source, target, links, arrays.read_spaces(ctx.connection, ctx.corpus, target))
            for source, target, links in self._shards()
        )
        words = ctx.columns("forms", "word_id")["word_id"].tolist()
        tags = (ctx.vocabulary.upos[word] for word in words)
        classes = np.array(list(map(word_class, ctx.vocabulary.form_keys, tags)), np.int8).repeat(2)
        aligned = Aligned.join(list(ctx.map(prepare, shards)))
        copying = self.source.partition("-")[0] == self.target.partition("-")[0]
        index = index_phrases(aligned, settings.max_length)
        limits = settings.max_length, settings.distortion_limit
        costs = losses(index, classes, len(self.symbols.keys))
        return PhraseModel(index, rules, self.symbols, classes, *limits, copying, costs)

    @cached_property
    def _spellings(self) -> Spellings:
        return Spellings.of(self.ctx.vocabulary)

    @cached_property
    def _tags(self) -> Int32s:
        return np.array([tag_number(upos) for upos in self.ctx.vocabulary.upos], np.int32)

    def _shards(self) -> Iterator[tuple[Text, Text, Links]]:
        for texts in zip(self.ctx.shards(self.source), self.ctx.shards(self.target), strict=True):
            yield *texts, self.ctx.links(*texts)

    def _trees(self, text: Text) -> Trees:
        words = self._spellings.types[text.forms]
        return Trees(text.offsets, text.heads, text.deprels + 1, self._tags[text.words], words)

    def _rules(self, orders: Sequence[WordOrder]) -> Rules:
        relations = {name: n for n, name in enumerate(self.symbols.deprels, 1)} | {HEAD: 0}
        tags = {"": 0} | {tag: n for n, tag in enumerate(TAGS)}
        fields = [
            (
                relations[order.first],
                relations[order.second],
                HEAD_PLACES.index(order.head_place),
                CLUES.index(order.clue),
                (tags if order.clue.endswith(("tag", "none")) else self.symbols.types)[order.value],
            )
            for order in orders
        ]
        codes = preordering.pack(np.array(fields, np.int64).reshape(-1, 5))
        weights = np.array([order.weight for order in orders], np.float32)
        return Rules(np.sort(codes), weights[np.argsort(codes)])
