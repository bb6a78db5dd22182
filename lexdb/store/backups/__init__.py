"""Backups: every row of lexdb's tables in one file, which any later lexdb can restore.

A backup holds rows and no SQL. The migrations make its tables again, in the format that they had.
"""
