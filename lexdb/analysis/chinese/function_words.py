"""The closed classes of Chinese, in Simplified characters."""

from lexdb.methods import chinese


def _words(listed: str) -> frozenset[str]:
    return frozenset(listed.split())


DETERMINERS = _words(
    "这 那 此 该 本 每 各 某 另 哪 这个 那个 哪个 每个 各个 某个 整个 这些 那些 哪些 某些 一些"
    " 这种 那种 各种 某种 此类 其他 其它 其余 任何 所有 一切 全部 同一 许多 很多"
)
PRONOUNS = _words(
    "我 你 您 他 她 它 其 谁 我们 你们 他们 她们 它们 咱们 自己 自身 本身 彼此 大家 什么 这里"
    " 那里 哪里 这儿 那儿 哪儿 此处 何处 何时 其中 这样 那样 怎样 怎么 如何 为什么 多少"
)
MODALS = _words(
    "能 会 要 可 应 需 须 想 敢 肯 能够 可以 可能 应该 应当 必须 愿意 不能 不会 不可 不得 不要"
    " 不必 不应 不宜 无法 未能 无需 无须"
)
NEGATIVES = _words(
    "不 未 没 无 非 勿 没有 不是 不能 不会 不可 不得 不要 不必 不应 不宜 不再 无法 未能 无需"
    " 无须 尚未 并非 从未 从不"
)
# Verbs that take a verb as their object.
CATENATIVES = _words(
    "允许 禁止 需要 要求 尝试 试图 开始 继续 停止 用于 用来 希望 打算 决定 准备 拒绝 避免 考虑"
    " 喜欢 来 去"
)
COPULAS = _words("是 为 不是 并非")
ASPECT_MARKERS = _words("了 着 过")
PREPOSITIONS = _words(
    "在 从 对 向 往 于 以 把 将 由 给 按 比 自 至 到 跟 因 当 除 对于 关于 由于 至于 根据 按照"
    " 依照 通过 为了 除了 自从 随着 沿着 直到 直至 针对 鉴于 基于"
)
LOCALIZERS = _words(chinese.LOCALIZERS)
COORDINATORS = _words("和 与 及 或 且 以及 或者 或是 及其 乃至 还是")
SUBORDINATORS = _words(
    "但 而 并 则 若 所 但是 可是 然而 而且 而是 并且 如果 假如 因为 所以 因此 因而 于是 虽 虽然"
    " 尽管 即使 无论 不管 除非 否则 只要 既然 以便 以免 一旦 不仅 不但 然后 甚至 的话"
)
PARTICLES = _words("的 之 地 得 吗 呢 吧 啊 呀 嘛 们 等 等等")
DEGREE_ADVERBS = _words("很 太 最 更 较 极 挺 非常 十分 相当 过于 更加 更为 极其 越来越")
# Adverbs of negation, time, scope and mood. Those of manner are an open class.
ADVERBS = DEGREE_ADVERBS | _words(
    "不 未 没 非 勿 也 都 就 才 还 又 再 只 仅 已 曾 仍 尚 亦 均 却 便 皆 既 请 已经 曾经 正在"
    " 仍然 依然 尚未 从未 从不 不再 再次 重新 总是 只是 是否 一起 一直 至少 至多 也许 似乎 几乎"
    " 例如 这么 那么 如 即 先 同时 此外 另外"
)
CLASSIFIERS = _words(
    "个 种 次 条 位 名 件 张 只 本 份 项 些 座 台 部 家 批 套 篇 层 块 段 行 列 页 组 对 场 届"
    " 轮 遍 年 月 日 天 岁 号 秒 米 元 倍 辆 艘 架 所 间 门 首 片 枚 支 根 颗 头 匹 封 句 杯 碗"
    " 双 点"
)
NUMERALS = frozenset("〇零一二两三四五六七八九十百千万亿几")
# Bound morphemes that make a word of the word before them: 管理器, 兼容性, 序列化.
SUFFIXES = dict.fromkeys("器性者员符率", "NOUN") | {"化": "VERB"}

# Each word's usual tag. Later classes take a word from earlier ones.
TAGS = {
    word: tag
    for words, tag in (
        (ADVERBS, "ADV"),
        (PARTICLES, "PART"),
        (SUBORDINATORS, "SCONJ"),
        (COORDINATORS, "CCONJ"),
        (PREPOSITIONS | LOCALIZERS, "ADP"),
        (MODALS | COPULAS | ASPECT_MARKERS | {"被"}, "AUX"),
        (PRONOUNS, "PRON"),
        (DETERMINERS, "DET"),
    )
    for word in words
}
