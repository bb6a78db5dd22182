"""Pickles whose arrays come back as quick as they went.

NumPy unpickles a copy of an array's dtype. With values of such a type, `np.add.at` and its like
take a general path that is many times as slow.
"""

import copyreg
import pickle
from io import BytesIO
from typing import IO, Any

import numpy as np


def _reduce_dtype(dtype: np.dtype[Any]) -> Any:
    return (np.dtype, (dtype.char,)) if dtype.isnative else dtype.__reduce__()


_NUMBERS: dict[type, Any] = {type(np.dtype(char)): _reduce_dtype for char in "?bBhHiIlLqQfd"}


class Pickler(pickle.Pickler):
    def __init__(self, file: IO[bytes], **options: Any) -> None:
        super().__init__(file, 5, **options)
        self.dispatch_table = copyreg.dispatch_table | _NUMBERS


def dumps(value: object) -> bytes:
    file = BytesIO()
    Pickler(file).dump(value)
    return file.getvalue()
