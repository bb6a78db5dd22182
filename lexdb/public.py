"""The public names, which `lexdb` itself gives when one is first asked for."""

from lexdb.api import Lexicon, connect
from lexdb.api.backups import BackupReport
from lexdb.api.exports import ExportReport
from lexdb.api.mt import EvaluationStatus, consensus, correlate_metrics, score_translations
from lexdb.api.names import evaluate_names, export_grammar, learn_grammar, transliterate
from lexdb.api.resources import ResourceStatus
from lexdb.api.review import ReviewReport
from lexdb.api.trees import check_trees, convert_trees, draw_tree, tree_rules
from lexdb.api.upkeep import CorpusStatus
from lexdb.errors import (
    AnalyzerError,
    DatabaseError,
    InputError,
    LexdbError,
    NotFoundError,
    OutOfMemoryError,
    QueryError,
    UnknownWordError,
    UsageError,
    VersionError,
)
from lexdb.jobs.mt.results import Consensus, ConsensusScore, Correlation, SegmentScore, SystemScore
from lexdb.jobs.progress import Progress
from lexdb.jobs.reports import (
    BuildReport,
    ImportReport,
    JobReport,
    Measure,
    ReanalysisPlan,
    ReanalysisReport,
    ResourceReport,
    SourceReport,
)
from lexdb.jobs.staleness import JobStatus
from lexdb.jobs.translating.results import (
    Edit,
    EditedLine,
    Explanation,
    PostEditingReport,
    TranslatedLine,
    TuningReport,
    UsedPattern,
    UsedPhrase,
)
from lexdb.jobs.trees.reports import TreeProblem, TreeReport
from lexdb.queries.choices import Choice
from lexdb.queries.collocations import Collocation
from lexdb.queries.concordance import Frequency, Line
from lexdb.queries.consistency import TermVariant
from lexdb.queries.decisions import Decision
from lexdb.queries.differences import Difference
from lexdb.queries.entries import Entry
from lexdb.queries.expressions import Expression
from lexdb.queries.history import Run, Source
from lexdb.queries.keywords import Keyword
from lexdb.queries.links import Alignment, Link, LinkReport
from lexdb.queries.names import Transliteration
from lexdb.queries.passages import Passage
from lexdb.queries.resources import DictionaryTranslation, ThesaurusSynonym
from lexdb.queries.rows import Rows
from lexdb.queries.senses import Sense, SenseContext, SenseMatrix, SenseScore
from lexdb.queries.synonyms import ExplainedSynonym, RelatedWord, SharedContext, Synonym
from lexdb.queries.terms import Term
from lexdb.queries.translations import Translation
from lexdb.queries.trees import Segment, Sentence, Token
from lexdb.queries.units import Spelling

__all__ = [
    "Alignment",
    "AnalyzerError",
    "BackupReport",
    "BuildReport",
    "Choice",
    "Collocation",
    "Consensus",
    "ConsensusScore",
    "CorpusStatus",
    "Correlation",
    "DatabaseError",
    "Decision",
    "DictionaryTranslation",
    "Difference",
    "Edit",
    "EditedLine",
    "Entry",
    "EvaluationStatus",
    "ExplainedSynonym",
    "Explanation",
    "ExportReport",
    "Expression",
    "Frequency",
    "ImportReport",
    "InputError",
    "JobReport",
    "JobStatus",
    "Keyword",
    "LexdbError",
    "Lexicon",
    "Line",
    "Link",
    "LinkReport",
    "Measure",
    "NotFoundError",
    "OutOfMemoryError",
    "Passage",
    "PostEditingReport",
    "Progress",
    "QueryError",
    "ReanalysisPlan",
    "ReanalysisReport",
    "RelatedWord",
    "ResourceReport",
    "ResourceStatus",
    "ReviewReport",
    "Rows",
    "Run",
    "Segment",
    "SegmentScore",
    "Sense",
    "SenseContext",
    "SenseMatrix",
    "SenseScore",
    "Sentence",
    "SharedContext",
    "Source",
    "SourceReport",
    "Spelling",
    "Synonym",
    "SystemScore",
    "Term",
    "TermVariant",
    "ThesaurusSynonym",
    "Token",
    "TranslatedLine",
    "Translation",
    "Transliteration",
    "TreeProblem",
    "TreeReport",
    "TuningReport",
    "UnknownWordError",
    "UsageError",
    "UsedPattern",
    "UsedPhrase",
    "VersionError",
    "check_trees",
    "connect",
    "consensus",
    "convert_trees",
    "correlate_metrics",
    "draw_tree",
    "evaluate_names",
    "export_grammar",
    "learn_grammar",
    "score_translations",
    "transliterate",
    "tree_rules",
]
