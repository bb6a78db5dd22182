"""A PostgreSQL server of lexdb's own, kept in a folder and started on first use."""

from lexdb.store.embedded.server import EmbeddedServer, default_folder

__all__ = ["EmbeddedServer", "default_folder"]
