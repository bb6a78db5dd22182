"""A visitor's text or file, which is a request's whole body, and the limits on it."""

import os
import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import accumulate
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Annotated, Any, TypeVar

from fastapi import APIRouter, Depends, HTTPException, Query, Request
from fastapi.exceptions import RequestValidationError
from pydantic import BaseModel, ValidationError
from starlette.requests import ClientDisconnect

from lexdb.errors import InputError, LexdbError
from lexdb.formats.io.files import open_files, printable, shown_name
from lexdb.formats.io.packages import unpacked_sizes
from lexdb.web.schemas import Error
from lexdb.web.turns import in_turn

LARGEST_UPLOAD = 5_000_000  # bytes, packed or unpacked
MOST_SENTENCES = 2000  # or pairs
MOST_CHARACTERS = 400_000
LONGEST_NAME = 200  # bytes; file systems allow 255
_DEVICE = re.compile(r"(con|prn|aux|nul|conin\$|conout\$|(com|lpt)[0-9¹²³]) *(\.|$)", re.IGNORECASE)

TOO_LARGE = "the limit is {}; send it in parts, or use the command line, which has no limit"
TOO_MANY_BYTES = "this is too large: " + TOO_LARGE.format(f"{LARGEST_UPLOAD // 10**6} MB")

Fields = TypeVar("Fields", bound=BaseModel)
Encoding = Annotated[str, Query(description="The file's encoding; by default it is detected.")]


@dataclass(frozen=True)
class Upload:
    content: bytes
    name: str  # of the file, with no folder; empty if the content is JSON with pasted text

    def pasted(self, fields: type[Fields]) -> Fields:
        try:
            return fields.model_validate_json(self.content)
        except ValidationError as error:
            if faults := [fault for fault in error.errors() if fault["loc"]]:
                raise RequestValidationError(faults) from None
            keys = " and ".join(f"`{key}`" for key in fields.model_fields)
            raise InputError(f"send a JSON object with {keys}, or a file with ?name=NAME") from None

    @contextmanager
    def saved(self) -> Iterator[Path]:
        """The file, alone in a folder that lasts as long as the block, and that no error names."""
        with TemporaryDirectory(prefix="lexdb-upload-") as folder:
            path = Path(folder, self.name)
            try:
                path.write_bytes(self.content)
            except OSError as error:
                raise HTTPException(503, f"the file cannot be kept: {error.strerror}") from None
            try:
                _check_unpacked(path)
                yield path
            except LexdbError as error:
                error.args = (without_folder(str(error), path),)
                raise


def _check_unpacked(path: Path) -> None:
    """Some readers hold a whole file in memory before they give its first sentence."""
    with open_files([path]) as files:
        sizes = accumulate(size for file in files for size in unpacked_sizes(file))
        if any(size > LARGEST_UPLOAD for size in sizes):
            raise HTTPException(413, f"unpacked, {TOO_MANY_BYTES}")


def lines(text: str) -> list[str]:
    """As in a file, only LF and CR end a line."""
    return re.split(r"\r\n?|\n", text)


def without_folder(text: str, path: Path) -> str:
    for folder in shown_name(path.parent), str(path.parent):
        text = re.sub(rf"{re.escape(folder)}[/\\]", "", text).replace(folder, "the upload")
    return text


def check_length(sizes: Iterable[int]) -> None:
    """Of each sentence or pair, in characters."""
    total = 0
    for count, size in enumerate(sizes, 1):
        total += size
        if count > MOST_SENTENCES or total > MOST_CHARACTERS:
            limit = f"{MOST_SENTENCES:,} sentences or pairs, and {MOST_CHARACTERS:,} characters"
            raise HTTPException(413, "this is too long: " + TOO_LARGE.format(limit))


async def _received(
    request: Request,
    name: Annotated[
        str,
        Query(description="The name of the file that is the body. Without it, the body is JSON."),
    ] = "",
) -> Upload:
    if int(request.headers.get("content-length", 0)) > LARGEST_UPLOAD:
        raise HTTPException(413, TOO_MANY_BYTES)
    content = bytearray()
    try:
        async for chunk in request.stream():
            content += chunk
            if len(content) > LARGEST_UPLOAD:
                raise HTTPException(413, TOO_MANY_BYTES)
    except ClientDisconnect:
        raise InputError("the upload was cut short; send it again") from None
    return Upload(bytes(content), name and _file_name(name))


def _file_name(name: str) -> str:
    """Readers go by a name's end, for the format and the language, so that is what is kept."""
    last = printable(re.split(r"[/\\]", name)[-1])
    kept = last.encode()[-LONGEST_NAME:].decode(errors="ignore").lstrip(". ")
    return (_for_windows(kept) if os.name == "nt" else kept) or "upload"


def _for_windows(name: str) -> str:
    """There `D:x.txt` would lie on another drive, and `con.txt` would be the console."""
    name = re.sub(r'[<>:"|?*]', "_", name).rstrip(". ")
    return f"_{name}" if _DEVICE.match(name) else name


Received = Annotated[Upload, Depends(_received)]


def routers() -> tuple[APIRouter, APIRouter]:
    """One for a page with a form, and one for the routes that take its upload.

    These read the body before they wait for their turn, so a slow sender holds up nobody.
    """
    refusals = {
        400: "The file cannot be read, or the request makes no sense.",
        404: "There is no such corpus or dictionary, or it lacks what is needed.",
        409: "The server is busy with another text or change.",
        413: f"It has over {LARGEST_UPLOAD:,} bytes, {MOST_SENTENCES:,} sentences or pairs, or "
        f"{MOST_CHARACTERS:,} characters.",
        422: "A parameter is missing or out of range.",
    }
    return APIRouter(include_in_schema=False), APIRouter(
        dependencies=[Depends(_received), Depends(in_turn)],
        responses={code: {"model": Error, "description": text} for code, text in refusals.items()},
        generate_unique_id_function=lambda route: route.name,
    )


def described(fields: type[BaseModel]) -> dict[str, Any]:
    """For the OpenAPI schema, which knows nothing of a body that the route reads itself."""
    content = {
        "application/json": {"schema": fields.model_json_schema()},
        "application/octet-stream": {"schema": {"type": "string", "format": "binary"}},
    }
    return {"requestBody": {"required": True, "content": content}}
