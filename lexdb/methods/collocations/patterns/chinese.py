"""Patterns for Chinese, where modifiers precede their head and the object follows its verb.

打开 新 的 文件      obj(打开, 文件), amod(文件, 新)
从 文件 中 读取      obl:从中(读取, 文件)
把 文件 删除         obj(删除, 文件)
文件 不 存在         nsubj(存在, 文件)
"""

from lexdb.methods.arrays import Int64s, Mask
from lexdb.methods.chinese import LOCALIZERS
from lexdb.methods.collocations.grammar import Role, Tag
from lexdb.methods.collocations.patterns.shallow_trees import ShallowTrees

# These localizers end a clause more often than a noun phrase.
TEMPORAL = "时 前 后 之前 之后 以前 以后 以来 期间"
POSTVERBAL = "到 于 给 至 自 为 成"  # these mark a noun phrase that follows its verb
DISPOSAL = "把 将"  # these bring the object before its verb
RESULTATIVES = "出 入 完 掉 开 起 满"  # these stand between a verb and its object


def attach(trees: ShallowTrees) -> None:
    in_phrase = _attach_in_noun_phrases(trees)
    _attach_in_clauses(trees, in_phrase)


def _attach_in_noun_phrases(trees: ShallowTrees) -> Mask:
    """Returns the tokens that belong to the phrase of a later noun, or are asides."""
    noun, verb, adjective = map(trees.tagged, (Tag.NOUN, Tag.VERB, Tag.ADJ))
    aside, de, localizer = trees.asides(), trees.listed("的 之"), trees.listed(LOCALIZERS)
    adjacent, after, before = trees.following(), trees.following(~aside), trees.preceding(~aside)
    last_noun = trees.following(noun & ~noun[adjacent])
    trees.attach(noun & noun[adjacent], adjacent, Role.COMPOUND)

    # The noun that a word's phrase leads up to, with only determiners and adjectives in between.
    prenominal = trees.tagged(Tag.DET, Tag.NUM, Tag.ADJ) | de | aside
    reaches = noun[trees.following(~prenominal)]
    trees.attach(adjective & reaches & (noun[adjacent] | de[after]), last_noun, Role.AMOD)
    trees.attach(verb & reaches & de[after], last_noun, Role.ACL)
    trees.attach(noun & reaches & de[after], last_noun, Role.NMOD)
    located = noun & localizer[after] & de[after[after]] & reaches[after]
    trees.attach(located & ~trees.listed(TEMPORAL)[after], last_noun, Role.NMOD)
    trees.attach((de | localizer) & noun[before] & ~trees.listed(TEMPORAL), before, Role.CASE)

    coordinator = trees.listed("和 或 及 以及 或者 、")
    trees.attach(noun & coordinator[before] & noun[before[before]], before[before], Role.CONJ)
    modifier = (trees.heads >= 0) | trees.tagged(Tag.DET, Tag.NUM, Tag.PRON) | de | aside
    # The adverbs and modals of a modifier: 已损坏的文件.
    auxiliary = trees.tagged(Tag.ADV, Tag.AUX) & ~trees.listed("是 为 不是")
    in_phrase: Mask = modifier | (
        auxiliary & (~noun & (trees.heads >= 0))[trees.following(~auxiliary)]
    )
    return in_phrase


def _attach_in_clauses(trees: ShallowTrees, in_phrase: Mask) -> None:
    noun, verb, adverb = map(trees.tagged, (Tag.NOUN, Tag.VERB, Tag.ADV))
    predicate, aside = trees.tagged(Tag.VERB, Tag.ADJ), trees.asides()
    copula, postverbal = trees.listed("是 为 不是"), trees.listed(POSTVERBAL)
    auxiliary = trees.tagged(Tag.AUX) & ~copula
    preposition = trees.tagged(Tag.ADP) & ~trees.listed(LOCALIZERS)
    free = noun & (trees.heads < 0)

    after_verb = trees.listed(f"了 着 过 {RESULTATIVES}") & verb[trees.preceding(~aside)]
    before = trees.preceding(~(in_phrase | after_verb))
    marked = free & (preposition | postverbal)[before]
    complement = marked & postverbal[before] & verb[before[before]]
    trees.attach(complement, before[before], Role.OBL)
    trees.attach(free & verb[before] & ~after_verb[before], before, Role.OBJ)

    cases = trees.heads == trees.preceding(~aside)
    cases &= trees.roles == Role.CASE
    governor = trees.following(~(adverb | auxiliary | aside | cases))
    trees.attach(marked & trees.listed(DISPOSAL)[before] & verb[governor], governor, Role.OBJ)
    trees.attach(marked & preposition[before] & predicate[governor], governor, Role.OBL)
    nouns = trees.following(~in_phrase)
    trees.attach((preposition | postverbal) & marked[nouns], nouns, Role.CASE)

    subject = free & ~marked & ~copula[before] & ~cases[trees.following(~aside)]
    trees.attach(subject & _is_passive(trees, governor) & verb[governor], governor, Role.OBJ)
    trees.attach(subject & predicate[governor], governor, Role.NSUBJ)
    trees.attach(adverb & predicate[governor], governor, Role.ADVMOD)

    # A modal or a negation may stand before a prepositional phrase: 不能从文件中读取.
    clause_ends = trees.tagged(Tag.PUNCT) & ~aside
    main = trees.following(((predicate | copula) & ~in_phrase) | clause_ends)
    trees.attach(auxiliary & predicate[governor] & ~after_verb, governor, Role.AUX)
    negator = trees.of_forms(trees.grammar.negator) & (adverb | auxiliary)
    trees.attach(negator & ~clause_ends[main], main, Role.AUX)


def _is_passive(trees: ShallowTrees, verbs: Int64s) -> Mask:
    passive: Mask = trees.listed("被")[verbs - 1] & (verbs > 0)
    return passive
