"""A word's matrix of contexts by translations, and its senses with their examples."""

from collections.abc import Sequence

from rich.cells import cell_len
from rich.table import Table
from rich.text import Text

from lexdb.queries.senses.senses import Sense, SenseContext, SenseMatrix, supported_senses
from lexdb.queries.words.labels import part_of_speech, relation_label

from .examples import metadata_lines
from .output import console, marked, plain, show

GAP, NARROWEST = 2, 3  # columns of the terminal
STRONG = 0.5  # of a row's best score
EXAMPLES = 12  # the senses that are shown in full


def print_matrices(matrices: Sequence[SenseMatrix], every_sense: bool) -> None:
    """The first part of speech in full, and the others in a line each."""
    matrix, *others = matrices
    count = len(matrix.senses)
    facts = (
        f"{len(matrix.translations)} translations in {count} sense{'s' * (count > 1)}; scores in %"
    )
    parts = plain(matrix.word, "bold"), plain(part_of_speech(matrix.upos), "italic")
    show(Text("  ").join(part for part in (*parts, Text(facts, "dim")) if part))
    if matrix.contexts:
        print()
        show(_grid(matrix, console().width))
    shown = matrix.senses if every_sense else supported_senses(matrix.senses)[:EXAMPLES]
    for sense in shown:
        print()
        show(_sense(sense))
    rest = [sense for sense in matrix.senses if sense not in shown]
    notes = [_note("Rarer", rest, "--limit 0")] if rest else []
    notes += [
        _note(f"As {part_of_speech(m.upos) or 'another word'}", m.senses, f"--pos {m.upos}")
        for m in others
    ]
    if notes:
        show(Text("\n").join([Text(), *notes]))


def _grid(matrix: SenseMatrix, width: int) -> Table:
    labels = [plain(relation_label(row.relation, "~")) for row in matrix.contexts]
    contexts = [plain(row.context) for row in matrix.contexts]
    room = width - sum(max(map(cell_len, map(str, texts))) + GAP for texts in (labels, contexts))
    columns = _fitting(matrix, room)
    rest = [_elsewhere(matrix, row, columns) for row in matrix.contexts]
    senses = [sense.sense for sense in matrix.senses for _ in sense.translations]
    grid = Table.grid(padding=(0, GAP))
    grid.add_column(style="yellow", overflow="fold")
    grid.add_column(overflow="fold")
    for _ in columns:
        grid.add_column(justify="right", no_wrap=True, min_width=NARROWEST)
    grid.add_row("", "", *(Text(str(senses[i]), "cyan") for i in columns))
    heads = (plain(matrix.translations[i], "bold") for i in columns)
    grid.add_row("", "", *heads, *([Text("other", "dim")] if any(rest) else []))
    for row, label, context, other in zip(matrix.contexts, labels, contexts, rest, strict=True):
        grid.add_row(label, context, *(_cell(row, i) for i in columns), *([other] if other else []))
    return grid


def _fitting(matrix: SenseMatrix, room: int) -> list[int]:
    """The translations that score most in these rows, as many as there is room for."""
    widths = [max(cell_len(translation), NARROWEST) + GAP for translation in matrix.translations]
    mass = [sum(row.shown_score(i) for row in matrix.contexts) for i in range(len(widths))]
    columns = sorted((i for i in range(len(widths)) if mass[i]), key=lambda i: -mass[i])
    while len(columns) > 1:
        other = max(_elsewhere(matrix, row, columns).cell_len for row in matrix.contexts)
        if sum(widths[i] for i in columns) + (other or -GAP) <= room:
            break
        columns.pop()
    return sorted(columns)


def _cell(row: SenseContext, column: int) -> Text:
    score = row.shown_score(column)
    if not score:
        return Text("·", "dim")
    style = "bold green" if score >= STRONG * max(row.scores) else ""
    return Text(f"{100 * score:.0f}" if score >= 0.005 else "<1", style)


def _elsewhere(matrix: SenseMatrix, row: SenseContext, columns: Sequence[int]) -> Text:
    """The row's best translation among those that have no column, if it is a strong one."""
    strong = STRONG * max(row.scores)
    left = [i for i, score in enumerate(row.scores) if score >= strong and i not in columns]
    if not left:
        return Text()
    best = max(left, key=row.scores.__getitem__)
    return Text.assemble(plain(matrix.translations[best]), "\u00a0", _cell(row, best))


def _sense(sense: Sense) -> Table:
    grid = Table.grid(padding=(0, GAP))
    grid.add_column(style="cyan", justify="right", min_width=2)
    grid.add_column(overflow="fold")
    parts = (
        plain(", ".join(sense.translations), "bold"),
        Text(f"{sense.count:,}×", "dim"),
        plain(", ".join(sense.contexts), "yellow"),
    )
    grid.add_row(str(sense.sense), Text("  ").join(part for part in parts if part))
    if example := sense.example:
        grid.add_row("", marked(example.text, example.marks))
        if example.translation:
            grid.add_row("", marked(example.translation, example.translation_marks))
        for line in metadata_lines(example):
            grid.add_row("", line)
    return grid


def _note(title: str, senses: Sequence[Sense], option: str) -> Text:
    listed = "; ".join(", ".join(sense.translations) for sense in senses)
    return Text.assemble((f"{title}: ", "italic"), plain(listed), (f"  ({option})", "dim"))
