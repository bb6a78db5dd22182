import gzip
import struct

import pytest

from lexdb.errors import InputError

MESSAGES = {
    "menu\4Open": "開く",
    "%d file\0%d files": "%d 個のファイル",
    'Show "all"\n': "全て表示\n",
}
PAIRS = [("開く", "Open"), ("%d 個のファイル", "%d file"), ("全て表示", 'Show "all"')]


def compiled(messages=MESSAGES, order="<", charset="UTF-8"):
    messages = {"": f"Language: ja\nContent-Type: text/plain; charset={charset}\n", **messages}
    count, table, body = len(messages), [], b""
    for string in (*messages, *messages.values()):
        data = string.encode(charset)
        table += [len(data), 28 + 16 * count + len(body)]
        body += data + b"\0"
    numbers = [0x950412DE, 0, count, 28, 28 + 8 * count, 0, 0, *table]
    return struct.pack(f"{order}{len(numbers)}I", *numbers) + body


@pytest.mark.parametrize("order", "<>")
@pytest.mark.parametrize("charset", ["UTF-8", "EUC-JP", "Shift_JIS"])
def test_byte_orders_and_charsets(read, order, charset):
    result = read({"x.mo": compiled(order=order, charset=charset)})
    assert (result.langs, result.pairs) == ([("en", "ja")], PAIRS)
    assert result.report.counts == {"plural forms left out": 1}


def test_compressed(read):
    assert read({"x.mo.gz": gzip.compress(compiled())}).pairs == PAIRS


def test_system_dependent_strings(read):
    head = [0x950412DE, 1, 0, 0, 0, 0, 0, 1, 48, 1, 56, 60]
    tables = [7, 104, 64, 84, 111, 6, 0, 1, 0xFFFFFFFF, 118, 14, 0, 1, 0xFFFFFFFF]
    data = struct.pack("<26I", *head, *tables) + "PRIu64\0Line %\0行の番号 %\0".encode()
    assert read({"x.mo": data}, langs=("en", "ja")).pairs == [
        ("行の番号 %<PRIu64>", "Line %<PRIu64>")
    ]


def test_beside_its_source_it_is_not_read_again(read):
    files = {"d/ja.mo": compiled(), "d/ja.po": 'msgid "Open"\nmsgstr "開く"\n'}
    assert read(files, ["d"]).pairs == PAIRS[:1]


@pytest.mark.parametrize("size", [6, 40, -5])
def test_cut_short(read, size):
    with pytest.raises(InputError, match=r"x\.mo is cut short or damaged"):
        read({"x.mo": compiled()[:size]})
