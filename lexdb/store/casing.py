"""Lower case in SQL that is the same on every server.

PostgreSQL's lower() follows the database's locale: in C it leaves É, and in Turkish I becomes ı.
"""

# The stretches of Unicode that have capitals beyond ASCII.
_CASED = (
    *((0xC0, 0x556), (0x10A0, 0x10CD), (0x13A0, 0x13F5), (0x1C89, 0x1CBF), (0x1E00, 0x1FFC)),
    *((0x2126, 0x2183), (0x24B6, 0x24CF), (0x2C00, 0x2CF2), (0xA640, 0xA7F5), (0xFF21, 0xFF3A)),
    *((0x10400, 0x10595), (0x10C80, 0x10D65), (0x118A0, 0x118BF), (0x16E40, 0x16EB8)),
    (0x1E900, 0x1E921),
)
_STRETCHES = "".join(f"{chr(first)}-{chr(last)}" for first, last in _CASED)
_CAPITALS = "".join(
    c for first, last in _CASED for c in map(chr, range(first, last + 1)) if c.lower() != c
)
_SMALL = "".join(capital.lower()[0] for capital in _CAPITALS)


def lower(text: str) -> str:
    """SQL for Unicode's simple lower-case mapping of an SQL expression."""
    ascii_lower = f'lower(({text}) COLLATE "C")'
    # translate() is slow, and neither English nor Japanese needs it.
    return (
        f"""(CASE WHEN ({text}) COLLATE "C" ~ '[{_STRETCHES}]'"""
        f" THEN translate({ascii_lower}, '{_CAPITALS}', '{_SMALL}') ELSE {ascii_lower} END)"
    )
