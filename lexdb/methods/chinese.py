"""The closed classes of Chinese that the methods share with the analyser."""

# These follow their noun phrase or clause: 在文件中, 读取时.
LOCALIZERS = (
    "中 上 下 内 外 里 前 后 时 间 之中 之上 之下 之内 之外 之前 之后 之间 以上 以内 以外 以前 以后"
    " 以来 期间"
)
GENERAL_CLASSIFIERS = ("个", "個")  # the others are also nouns, or parts of them
