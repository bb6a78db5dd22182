"""Patterns for Korean, where the predicate comes last and particles mark its arguments.

파일 을 열 수 없다      obj(열다, 파일)
서버 에 연결하다        obl:에(연결하다, 서버)
잘못된 파일 이름        acl(이름, 잘못되다), compound(이름, 파일)
"""

import numpy as np

from lexdb.methods.arrays import Mask
from lexdb.methods.collocations.grammar import Role, Tag
from lexdb.methods.collocations.patterns.shallow_trees import ShallowTrees
from lexdb.methods.korean import POSTPOSITIONAL

CASES = {
    Role.OBJ: "을 를",
    Role.NSUBJ: "이 가 께서",
    Role.OBL: "에 에서 에게 께 으로 로 으로서 으로써 으로부터 부터 까지 보다",
}
TOPICS = "은 는 도"
COORDINATORS = "과 와 이나 나 및 또는"


def attach(trees: ShallowTrees) -> None:
    xpos, names = trees.grammar.xpos, trees.grammar.xpos_names

    def ends_in(tag: str) -> Mask:
        return trees.of_forms(np.array([own.endswith(tag) for own in names], np.bool_)[xpos])

    bound = ends_in("NNB")
    noun, aside = trees.tagged(Tag.NOUN) & ~bound, trees.asides()
    verb, adjective = trees.tagged(Tag.VERB), trees.tagged(Tag.ADJ)
    particle, auxiliary = trees.tagged(Tag.ADP), trees.tagged(Tag.AUX)
    adjacent, after, before = trees.following(), trees.following(~aside), trees.preceding(~aside)
    last_noun = trees.following(noun & ~noun[adjacent])
    # The 있다 and 없다 of 열 수 있다 are auxiliaries of the verb before 수.
    modal = adjective & (trees.listed("수")[trees.preceding(~particle)])
    predicate = (verb | adjective) & ~modal

    trees.attach(noun & noun[adjacent], adjacent, Role.COMPOUND)
    trees.attach(auxiliary & ~noun[before], trees.preceding(~(auxiliary | particle)), Role.AUX)
    trees.attach(modal, trees.preceding(predicate), Role.AUX)
    trees.attach(trees.listed("수"), before, Role.CASE)
    trees.attach(trees.listed("안 못") & predicate[adjacent], adjacent, Role.AUX)
    host = trees.preceding(~(particle | aside))
    trees.attach(particle & noun[host], host, Role.CASE)

    adnominal, ending = ends_in("ETM"), trees.following(~(auxiliary | modal | trees.listed("수")))
    attributive = predicate & adnominal[np.where(ending > 0, ending - 1, -1)] & noun[ending]
    attributive &= ~trees.listed(POSTPOSITIONAL)
    trees.attach(attributive & adjective & noun[adjacent], last_noun, Role.AMOD)
    trees.attach(attributive, last_noun, Role.ACL)
    reaches = noun[trees.following(~(trees.tagged(Tag.DET, Tag.NUM) | attributive | aside))]
    trees.attach(noun & trees.listed("의")[after] & reaches[after], last_noun, Role.NMOD)
    trees.attach(
        noun & trees.listed(COORDINATORS)[after] & noun[after[after]], last_noun, Role.CONJ
    )

    # An argument passes over a predicate that only modifies a noun, unless it stands next to it
    # and is no topic.
    clause_ends = (trees.tagged(Tag.PUNCT) & ~aside) | trees.listed("이다")
    nearest = trees.following(~(particle | aside | trees.tagged(Tag.ADV)))
    farther = trees.following((predicate & ~attributive) | clause_ends)
    topic = trees.listed(TOPICS)[after]
    governor = np.where(predicate[nearest] & ~(topic & attributive[nearest]), nearest, farther)
    governed = noun & predicate[governor] & ~trees.listed(POSTPOSITIONAL)[governor]
    governed &= particle[after]
    # 크기가 큰 파일을 읽다 and 서버가 큰 파일을 읽다 look the same.
    governed &= ~(trees.listed(CASES[Role.NSUBJ])[after] & (attributive & adjective)[nearest])
    trees.attach(
        governed & trees.listed(CASES[Role.OBJ])[after] & verb[governor], governor, Role.OBJ
    )
    for role in (Role.NSUBJ, Role.OBL):
        trees.attach(governed & trees.listed(CASES[role])[after], governor, role)

    # A topic may be a verb's object too, so it counts only where the predicate has room for none.
    passive = trees.of_words(np.array([k.endswith("되다") for k in trees.grammar.keys], np.bool_))
    saturated = adjective | passive | np.isin(trees.tokens, trees.heads[trees.roles == Role.OBJ])
    saturated &= ~np.isin(trees.tokens, trees.heads[trees.roles == Role.NSUBJ])
    trees.attach(governed & topic & saturated[governor], governor, Role.NSUBJ)
    trees.attach(trees.tagged(Tag.ADV) & predicate[nearest], nearest, Role.ADVMOD)
