"""Reviewers' decisions."""

from sqlalchemy import Column, Identity, Integer, Table

from lexdb.store.tables.declaring import metadata

decisions = Table("decisions", metadata, Column("id", Integer, Identity(), primary_key=True))
