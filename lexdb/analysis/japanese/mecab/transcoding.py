"""UTF-8 copies of EUC-JP and Shift JIS dictionaries, since the bundled MeCab reads no others."""

import csv
import shutil
from pathlib import Path
from tempfile import TemporaryDirectory

from platformdirs import user_cache_path

from lexdb.analysis.japanese.mecab import library as mecab
from lexdb.analysis.japanese.mecab.locations import Dictionaries, read_header
from lexdb.analysis.japanese.mecab.trie import Trie
from lexdb.errors import AnalyzerError

_KIND = slice(8, 12)


def in_utf8(folder: Path) -> Path:
    """The system dictionary itself, or a copy that is made once and kept in the user's cache."""
    if read_header(folder / "sys.dic").encoding == "utf-8":
        return folder
    copy = user_cache_path("lexdb") / f"mecab-{Dictionaries(folder, ()).digest()}"
    try:
        if not copy.is_dir():
            copy.parent.mkdir(parents=True, exist_ok=True)
            with TemporaryDirectory(dir=copy.parent) as scratch:
                _copy(folder, Path(scratch, "new")).rename(copy)
    except OSError as error:
        # Another process may have finished first.
        if not copy.is_dir():
            raise AnalyzerError(
                f"{folder} needs a UTF-8 copy, which cannot be made in {copy.parent}: "
                f"{error.strerror}; name a UTF-8 build of the dictionary"
            ) from error
    return copy


def transcode(path: Path, folder: Path, target: Path) -> None:
    """Compile the words of `path` anew, for the system dictionary in `folder`."""
    data, source = path.read_bytes(), target.with_suffix(".csv")
    with source.open("w", encoding="utf-8", newline="") as file:
        writer = csv.writer(file, lineterminator="")
        for word, (*numbers, features) in Trie(data, path).words():
            writer.writerow([word, *numbers])
            file.write(f",{features}\n")
    mecab.compile_words(source, folder, target, path)
    source.unlink()
    # The three kinds (system, user, unknown words) differ only in this field.
    with target.open("r+b") as compiled:
        compiled.seek(_KIND.start)
        compiled.write(data[_KIND])


def _copy(folder: Path, target: Path) -> Path:
    target.mkdir()
    for name in ("matrix.bin", "char.bin", "dicrc"):
        shutil.copyfile(folder / name, target / name)
    for name in ("sys.dic", "unk.dic"):
        transcode(folder / name, target, target / name)
    return target
