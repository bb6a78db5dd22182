"""Scoring the jobs' results against gold data, a module a job."""
