"""CoNLL-U for a sentence that lexdb analysed."""

from collections import Counter
from collections.abc import Sequence

from lexdb.analysis.tokens import NO_HEAD, Token
from lexdb.formats.writing.lines import one_line


def conllu_block(
    id: int, text: str, tokens: Sequence[Token], new_doc: str | None, counts: Counter[str]
) -> str:
    """The sentence's lines, without the blank one that ends it."""
    lines = [f"# newdoc id = {one_line(new_doc, counts)}"] if new_doc else []
    lines += [
        f"# sent_id = {id}",
        f"# parallel_id = lexdb/{id}",
        f"# text = {one_line(text, counts)}",
    ]
    starts = [token.start for token in tokens[1:]]
    for position, (token, following) in enumerate(zip(tokens, [*starts, None], strict=True), 1):
        head = "" if token.head == NO_HEAD else str(token.head)
        misc = "SpaceAfter=No" * (following == token.stop)
        cells = (token.form, token.lemma, token.upos, token.xpos, token.feats, head, token.deprel)
        row = "\t".join(cell.replace("\t", " ") or "_" for cell in (*cells, "", misc))
        lines.append(f"{position}\t{one_line(row, Counter())}")
    return "\n".join(lines)
