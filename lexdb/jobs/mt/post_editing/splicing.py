"""Fitting new words into a line, whose other characters stay as they are."""

from collections.abc import Mapping, Sequence

from lexdb.jobs.mt.translating.reading import Sentence
from lexdb.jobs.mt.translating.writing import has_no_spaces
from lexdb.methods.mt.detokenising import TargetToken, Usage, needs_space
from lexdb.methods.mt.edits import Change

_OPENERS = frozenset('.!?"')


def splice(
    sentence: Sentence,
    change: Change,
    new: Sequence[TargetToken],
    usage: Mapping[str, Usage],
    lang: str,
) -> tuple[int, int, str]:
    """The characters start:stop to replace, and the text for them."""
    tokens, text = sentence.tokens, sentence.text
    old = [TargetToken(t.form, word.key) for t, word in zip(tokens, sentence.words, strict=True)]
    first, last, new = _recased(sentence, old, change, list(new))

    def gap(before: TargetToken, after: TargetToken) -> str:
        spaced = after.spaced
        if spaced is None:
            spaced = needs_space(before, after, usage, has_no_spaces(lang))
        return " " * spaced

    def beside(index: int, added: TargetToken, leftwards: bool) -> str:
        """The space between the line's token and the new one next to it."""
        if old[index].key == '"' or added.key == '"':  # it may open or close; keep to its word
            return " " * (old[index].key == '"' and _is_spaced(sentence, index + leftwards))
        pair = (old[index], added._replace(spaced=None)) if leftwards else (added, old[index])
        return gap(*pair)

    middle = "".join(gap(new[i - 1], each) * bool(i) + each.form for i, each in enumerate(new))
    start = tokens[first - 1].stop if first else tokens[0].start
    stop = tokens[last].start if last < len(tokens) else tokens[-1].stop
    if not new:
        inner = first > 0 and last < len(tokens)
        return start, stop, beside(first - 1, old[last], True) if inner else ""
    left = beside(first - 1, new[0], True) if first else ""
    right = beside(last, new[-1], False) if last < len(tokens) else ""
    if first < last:  # where a word takes a word's place, the line's own spaces stay
        if alike(old[first], new[0]) or text[start : tokens[first].start] == left:
            start, left = tokens[first].start, ""
        if alike(old[last - 1], new[-1]) or text[tokens[last - 1].stop : stop] == right:
            stop, right = tokens[last - 1].stop, ""
    elif left and start < stop:
        start, left = stop, ""
    elif right and start < stop:
        stop, right = start, ""
    return start, stop, left + middle + right


def alike(old: TargetToken, new: TargetToken) -> bool:
    return old.key == new.key or (old.form.isascii() == new.form.isascii() and _are_words(old, new))


def _are_words(*tokens: TargetToken) -> bool:
    return all(token.key[:1].isalnum() and token.key[-1:].isalnum() for token in tokens)


def _is_spaced(sentence: Sentence, index: int) -> bool:
    """From the token before it."""
    tokens = sentence.tokens
    return 0 < index < len(tokens) and tokens[index - 1].stop < tokens[index].start


def _recased(
    sentence: Sentence, old: Sequence[TargetToken], change: Change, new: list[TargetToken]
) -> tuple[int, int, list[TargetToken]]:
    """A word's capitals pass to its replacement, and a sentence's to its new first word."""
    first, last = change.start, change.stop
    opens = first == 0 or old[first - 1].key in _OPENERS
    if first == len(old) or not old[first].form[:1].isupper():
        return first, last, new
    if first < last and new and old[first].form.isupper() and len(old[first].form) > 3:
        return first, last, [token._replace(form=token.form.upper()) for token in new]
    if opens and not new and last < len(old):
        new, last = [old[last]], last + 1
    elif opens and first == last and _are_words(new[0]):
        # A dictionary's lower case shows that the word is no name.
        common = sentence.tokens[first].lemma.islower() and old[first].key.split("'")[0] != "i"
        if common and old[first].form[1:] == old[first].form[1:].lower():
            new, last = [*new, old[first]._replace(form=old[first].form.lower())], last + 1
    if (opens or first < change.stop) and new and new[0].form.islower():
        new[0] = new[0]._replace(form=new[0].form[0].title() + new[0].form[1:])
    return first, last, new
