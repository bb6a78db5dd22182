"""Files to records and back, a module a format.

A reader stands on `files` (paths and archives), `text` (decoded lines) and, if its format is a
table, `sheets`. `corpus`, `dictionaries` and `thesauri` list their readers, and `planning` deals
the files out to them. The writers are in `writing`.
"""
