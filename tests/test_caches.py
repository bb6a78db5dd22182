import os
import tempfile

import pytest

from lexdb import caches


@pytest.fixture
def homeless(monkeypatch, tmp_path):
    """Only the temporary folder can be written."""
    monkeypatch.setattr(os, "environ", {})
    monkeypatch.setattr(os, "access", lambda path, _: str(path).startswith(str(tmp_path)))
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    caches._temporary.cache_clear()
    yield tmp_path / f"lexdb-cache-{os.getuid()}"
    caches._temporary.cache_clear()


def test_with_no_home_a_private_temporary_folder_serves(homeless):
    assert caches.cache_folder() == homeless
    assert caches.kernel_folder().parent == homeless / "kernels"
    assert "LEXDB_CACHE" in caches.kernels_note()


def test_a_folder_that_others_can_write_is_not_used(homeless):
    homeless.mkdir()
    homeless.chmod(0o777)
    assert caches.cache_folder() != homeless
    assert caches.cache_folder().stat().st_mode & 0o777 == 0o700


def test_the_note_s_advice_works(homeless, tmp_path):
    os.environ["LEXDB_CACHE"] = str(tmp_path / "mine")
    assert caches.kernel_folder().parent == tmp_path / "mine" / "kernels"
    assert caches.kernels_note() is None
