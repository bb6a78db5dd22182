"""Telling Chinese names from common nouns, many of which jieba's dictionary tags as names."""

NAME_TAGS = ("nr", "nrt", "nrfg", "ns", "nt", "nz")

_SURNAMES = frozenset(
    "王李张刘陈杨黄赵吴周徐孙马朱胡郭何林罗郑梁谢宋唐许韩冯邓曹彭曾肖田董袁潘蒋蔡杜叶苏魏吕丁"
    "沈姚卢姜崔钟谭陆汪范廖贾夏韦邹孟熊秦邱江尹薛阎雷侯龙史陶黎贺顾毛郝龚邵钱严戴莫孔汤鲁"
)
_IN_PLACE_NAMES = frozenset("国州洲京海江河湖山岛省县镇村港湾东西南北阳津川欧亚华台藏疆圳门本")
# The characters that spell foreign names by their sounds.
_PHONETIC = frozenset(
    "阿埃艾巴贝伯茨蒂菲斐弗戈哈赫霍杰凯拉莱兰勒雷里利隆卢鲁伦罗洛玛曼蒙姆纳尼纽诺帕佩齐乔萨瑟"
    "森莎斯塔泰坦瓦威韦沃希谢亚耶伊泽兹尔腊俄奥特克德达迪卡科托妮娅丽努普摩缪扎塞布安西维芬丹"
)


def is_name(word: str, tag: str) -> bool:
    """Whether the characters of a word agree with the tag for names that jieba gives it."""
    if len(word) == 1:
        return word in _SURNAMES
    if tag == "nt" or is_transliterated(word) or (tag == "ns" and len(word) > 2):
        return True
    return word[0] in _SURNAMES if tag[1] == "r" else not _IN_PLACE_NAMES.isdisjoint(word)


def is_transliterated(word: str) -> bool:
    return 2 * sum(character in _PHONETIC for character in word) > len(word)
