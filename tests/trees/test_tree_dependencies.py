import copy
import random

import conllu
import pytest

from lexdb.analysis import choose_analyzer, load_analyzer
from lexdb.errors import InputError
from lexdb.formats.trees.conllu import parse_conllu, write_conllu
from lexdb.formats.trees.rules import load_rules
from lexdb.formats.trees.ssg import parse_ssg, write_ssg
from lexdb.jobs.trees.tagging import tag
from lexdb.methods.trees.dependencies.from_dependencies import from_dependencies
from lexdb.methods.trees.dependencies.heads import head_child, head_word
from lexdb.methods.trees.dependencies.sentence import Arc, Dependencies
from lexdb.methods.trees.dependencies.to_dependencies import to_dependencies
from lexdb.methods.trees.tree import MAX_DEPTH, EmptyNode, Node, Tree, TreeError, Word
from lexdb.methods.trees.validation import problems

TABLES = load_rules()
SHARED = (
    "(S (NP John) (CL_Sn_gap (V slept) (PP-loc on road)) (CC and) (CL_On_gap (BE was) (V robbed)))"
)
GAPPED = "(S (CL (Sn John) (V#1 likes) (On apples)) (CC and) (CL (Sn Mary) (V*#1) (On oranges)))"
GAPPED_JA = "(S (CL (Sn 姉 は) (On 本 を) (V*#1) 、) (CL (Sn 兄 は) (On 雑誌 を) (V#1 読む)))"


def tagged(text):
    trees = parse_ssg(text)
    tag(trees)
    return trees[0]


def shown(item):
    if isinstance(item, Word):
        return item.form
    label = item.category + (f"_{item.gap}_gap" if item.gap else "")
    label += "".join(f"-{name}" for name in item.functions) + ("" if item.children else "*")
    label += f"#{item.index}" if item.index else ""
    return f"({' '.join([label, *map(shown, item.children)])})"


def arcs(sentence):
    rows = zip(sentence.words, sentence.heads, sentence.deprels, strict=True)
    return " ".join(f"{word.form}/{head}/{relation}" for word, head, relation in rows)


def parse(text, lang="en"):
    rows = [word.split("/") for word in text.split()]
    words = [Word(form, upos, lemma=form) for form, upos, _, _ in rows]
    return Dependencies(words, [int(r[2]) for r in rows], [r[3] for r in rows], lang=lang)


def through_conllu(tree):
    text = write_conllu(to_dependencies(tree, TABLES))
    assert len(list(conllu.parse(text)[0].filter(head=0))) == 1
    return parse_conllu(text)[0]


@pytest.mark.parametrize(
    ("ssg", "expected"),
    [
        (
            "(S (On the window) (BE was) (V broken) (BY by) (Sn John) (TP yesterday))",
            "the/2/det window/4/nsubj:pass was/4/aux:pass broken/0/root by/6/case "
            "John/4/obl:agent yesterday/4/obl:unmarked",
        ),
        (
            "(S (On 窓 が) (Sn 太郎 に) (V 割ら) (BE れ) (AUX た))",
            "窓/5/nsubj:pass が/1/case 太郎/5/obl:agent に/3/case 割ら/0/root "
            "れ/5/aux:pass た/5/aux",
        ),
        (
            "(S (Oi he) (BE was) (V given) (On tea))",
            "he/3/nsubj:pass was/3/aux:pass given/0/root tea/3/obj",
        ),
        (
            SHARED,
            "John/2/nsubj slept/0/root on/4/case road/2/obl and/7/cc was/7/aux:pass robbed/2/conj",
        ),
        (GAPPED, "John/2/nsubj likes/0/root apples/2/obj and/5/cc Mary/2/conj oranges/5/orphan"),
        (
            "(S (Sn the roof of John 's house) (COP is) (Pr very old))",
            "the/2/det roof/9/nsubj of/6/case John/6/nmod:poss 's/4/case house/2/nmod is/9/cop "
            "very/9/advmod old/0/root",
        ),
        (
            "(S (Sn cats , dogs and wild birds) (V left) (PP because of rain))",
            "cats/7/nsubj ,/3/punct dogs/1/conj and/6/cc wild/6/amod birds/1/conj left/0/root "
            "because/10/case of/8/fixed rain/7/obl",
        ),
        (
            "(S (Sn 姉 の 犬 と 猫 が) (V 走る))",
            "姉/3/nmod の/1/case 犬/7/nsubj と/3/cc 猫/3/conj が/3/case 走る/0/root",
        ),
        (
            "(S (NP-moved#1 what) (AUX did) (Sn you) (V say) (On (CL (Sn he) (V broke) (On*#1))))",
            "what/6/obj did/4/aux you/4/nsubj say/0/root he/6/nsubj broke/4/ccomp",
        ),
    ],
)
def test_dependencies_of_ssg(ssg, expected):
    assert arcs(through_conllu(tagged(ssg))) == expected


def test_a_gapped_verb_is_an_empty_node():
    [sentence] = conllu.parse(write_conllu(to_dependencies(tagged(GAPPED), TABLES)))
    mary, verb, oranges = sentence[4:]
    assert (verb["id"], verb["lemma"], verb["deps"]) == ((5, ".", 1), "like", [("conj", 2)])
    assert (mary["deps"], oranges["deps"]) == ([("nsubj", verb["id"])], [("obj", verb["id"])])


@pytest.mark.parametrize(
    "ssg",
    [
        SHARED,
        GAPPED,
        GAPPED_JA,
        "(S (NP 太郎 は) (CL_Sn_gap (PP-loc 道 で) (V 寝) (MARK て)) "
        "(CL_On_gap (V 襲わ) (BE れる)))",
        "(S (Sn John) (V broke) (On the window) (PP-tool with the hand) (PP-loc at school))",
        "(S (Sn the man (CL_On_gap-rel (Sn I) (V saw))) (V left))",
        "(S (Sn the man (CL_Sn_gap-rel (NP who) (V sang))) (V left))",
        "(S (Sn she) (V wants) (Co (CL_Sn_gap (MARK to) (V go))))",
        "(S (NP-moved#1 what) (AUX did) (Sn you) (V say) (On (CL (Sn he) (V broke) (On*#1))))",
        "(S (NP-moved#1 what) (AUX did) (Sn you) (V talk) (PP about (NP*#1)))",
    ],
)
def test_round_trip(ssg):
    tree = tagged(ssg)
    assert shown(from_dependencies(through_conllu(tree), TABLES).root) == ssg
    assert shown(tree.root) == ssg


@pytest.mark.parametrize("ssg", [GAPPED, GAPPED_JA])
def test_orphans_alone_give_the_empty_verb(ssg):
    sentence = through_conllu(tagged(ssg))
    sentence.enhanced, sentence.empty_nodes = [], []
    assert shown(from_dependencies(sentence, TABLES).root) == ssg


@pytest.mark.parametrize(
    ("lang", "text", "subject", "thing"),
    [
        ("en", "John broke the window.", "John", "window"),
        ("en", "The window was broken by John.", "John", "window"),
        ("ja", "太郎が窓を割った。", "太郎", "窓"),
        ("ja", "窓が太郎に割られた。", "太郎", "窓"),
        ("ja", "窓は太郎によって割られた。", "太郎", "窓"),
        ("ja", "弟が蜂に刺された。", "蜂", "弟"),
        ("ja", "荷物が大阪に送られた。", None, "荷物"),
    ],
)
def test_roles_from_a_parse(lang, text, subject, thing):
    [tokens] = load_analyzer(choose_analyzer(lang)).analyze([text])
    words = [Word(t.form, t.upos, t.xpos, t.lemma) for t in tokens]
    heads, relations = [t.head for t in tokens], [t.deprel for t in tokens]
    plain = [name.partition(":")[0] if lang == "ja" else name for name in relations]
    for names in (relations, plain, [name.removesuffix(":agent") for name in relations]):
        root = from_dependencies(Dependencies(words, heads, names, lang=lang), TABLES).root
        roles = {node.category: head_word(node, TABLES, lang).form for node in root.nodes()}
        assert (roles.get("Sn"), roles["On"]) == (subject, thing)


def test_heads():
    root = tagged(GAPPED).root
    first, _, second = root.children
    assert head_child(root, TABLES, "en") is first
    assert head_word(root, TABLES, "en").form == "likes"
    assert head_word(second, TABLES, "en") is None


def test_forests_and_missing_heads():
    forest = parse("Go/VERB/0/root Stay/VERB/0/root ./PUNCT/-1/_")
    assert shown(from_dependencies(forest, TABLES).root) == "(S (V Go) (PRN (CL (V Stay))) .)"
    with pytest.raises(TreeError, match="no heads"):
        from_dependencies(parse("a/X/-1/_ b/X/-1/_"), TABLES)
    with pytest.raises(TreeError, match="cycle"):
        from_dependencies(parse("a/X/0/root b/X/3/dep c/X/2/dep"), TABLES)


def test_comments_spacing_and_tokens_of_several_words():
    sentence = parse("Viens/VERB/0/root à/ADP/4/case le/DET/4/det parc/NOUN/1/obl !/PUNCT/1/punct")
    sentence.lang, sentence.id, sentence.text = "fr", "s1", "Viens au parc!"
    sentence.comments = ("newdoc",)
    [tree] = parse_ssg(write_ssg(from_dependencies(sentence, TABLES)))
    [written] = conllu.parse(write_conllu(to_dependencies(tree, TABLES)))
    assert written.metadata == {"newdoc": None, "sent_id": "s1", "lang": "fr", "text": tree.text}
    assert (written[1]["id"], written[1]["form"]) == ((2, "-", 3), "au")
    assert [token["form"] for token in written if token["misc"]] == ["parc"]


def test_a_malformed_line_is_named():
    with pytest.raises(TreeError, match="10 tab-separated") as raised:
        parse_conllu("1\ta\t_\t_\t_\t_\t0\troot\t_\t_\n\n# text = b\n1\tb\n")
    assert raised.value.location == (4, 1)


@pytest.mark.parametrize(
    ("table", "rule", "message"),
    [
        ("heads", {"NP": ["middle NOUN"]}, r"NP in \[heads.en\]"),
        ("dependency_words", {"times": 3}, r"times in \[dependency_words.en\]"),
        ("to_dependencies", {"rules": [{"tga": "X", "is": "dep"}]}, "the key tga"),
        ("to_dependencies", {"rules": [{"word": "@none", "is": "dep"}]}, "@none"),
        ("from_dependencies", {"rules": [{"tag": "X"}]}, "number 1 of rules"),
        ("from_dependencies", {"rules": [{"is": "Thing"}]}, "Thing"),
    ],
)
def test_malformed_rules(table, rule, message):
    tables = copy.deepcopy(TABLES)
    tables[table]["en"] = tables[table].get("en", {}) | rule
    with pytest.raises(InputError, match=message):
        to_dependencies(tagged(GAPPED), tables)


@pytest.mark.parametrize("relation", ["conj", "obl", "orphan", "punct", "flat"])
def test_a_wide_tree(relation):
    wide = parse("go/VERB/0/root " + f"x/NOUN/1/{relation} " * 2000)
    assert len(to_dependencies(from_dependencies(wide, TABLES), TABLES).words) == 2001


@pytest.mark.parametrize("word", ["x/NOUN/{}/nmod", "x/VERB/{}/advcl", "x/VERB/{}/conj"])
def test_a_deep_tree(word):
    chain = [word.format(head) for head in range(5000)]
    tree = from_dependencies(parse(" ".join(chain[: MAX_DEPTH - 2])), TABLES)
    assert to_dependencies(tree, TABLES).heads == list(range(MAX_DEPTH - 2))
    for size in (MAX_DEPTH + 2, 5000):
        with pytest.raises(TreeError, match="levels deep"):
            from_dependencies(parse(" ".join(chain[:size])), TABLES)


TAGS = "NOUN VERB ADJ ADV ADP AUX PRON NUM PUNCT CCONJ PART X"
RELATIONS = """nsubj nsubj:pass obj iobj obl obl:agent ccomp xcomp advcl acl:relcl advmod aux cop
mark case cc conj conj orphan punct det amod nmod compound flat fixed appos parataxis expl odd"""


def random_word(rng):
    return Word(rng.choice(["a", "by", ",", "who", "と", "れる"]), rng.choice(TAGS.split()))


@pytest.mark.parametrize("seed", range(3))
def test_any_parse_gives_valid_ssg(seed):
    rng, relations = random.Random(seed), RELATIONS.split()
    for _ in range(150):
        size = rng.randint(1, 10)
        order, heads = rng.sample(range(size), size), [0] * size
        for done, word in enumerate(order[1:], 1):
            heads[word] = rng.choice(order[:done]) + 1
        words = [random_word(rng) for _ in heads]
        sentence = Dependencies(words, heads, rng.choices(relations, k=size))
        sentence.lang = rng.choice(["en", "ja", "fi"])
        for after in rng.sample(range(size + 1), rng.choice([0, 0, 1, 2])):
            sentence.empty_nodes.append(EmptyNode((after, 1), words[0], rng.randint(0, size)))
            for word in rng.sample(order, min(size, 2)):
                sentence.enhanced.append(Arc((after, 1), (word + 1, 0), rng.choice(relations)))
        tree = from_dependencies(sentence, TABLES)
        assert shown(Node("X", tree.root.words())) == shown(Node("X", words))
        assert problems(tree, TABLES) == [], shown(tree.root)
        assert len(through_conllu(tree).words) == size


@pytest.mark.parametrize("seed", range(3))
def test_any_ssg_gives_one_tree(seed):
    rng = random.Random(seed)

    def node(depth):
        children = [
            node(depth - 1) if depth and rng.random() < 0.6 else random_word(rng)
            for _ in range(rng.randint(0, 5))
        ]
        category = rng.choice([*TABLES["categories"], "V", "CL", "CC"])
        functions = rng.choice([(), (), (), ("moved",), ("rel",), ("name",)])
        return Node(category, children, functions, rng.choice(["", "Sn", "On"]), rng.randint(1, 3))

    for _ in range(150):
        tree = Tree(Node("S", [node(2), node(2), random_word(rng)]), rng.choice(["en", "ja"]))
        found = through_conllu(tree)
        assert [word.form for word in found.words] == [word.form for word in tree.root.words()]
