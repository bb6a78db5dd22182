"""decoder"""

from dataclasses import dataclass

from lexdb.jobs.work import Tables, Work


@dataclass(frozen=True)
class Options:
    pass


def run(work: Work, options: Options) -> Tables:
    return {}
