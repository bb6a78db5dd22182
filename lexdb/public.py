"""The public names, which `lexdb` itself gives when one is first asked for."""

from lexdb.api import Lexicon, connect
from lexdb.api.admin import BackupReport, CorpusStatus, EvaluationStatus, ResourceStatus
from lexdb.api.build import pair
from lexdb.api.curate import ExportReport, ReviewReport
from lexdb.api.mt import (
    consensus,
    correlate_metrics,
    evaluate_names,
    export_grammar,
    learn_grammar,
    score_translations,
    transliterate,
)
from lexdb.api.trees import check_trees, convert_trees, draw_tree, tree_rules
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
from lexdb.jobs.corpus.layers import AnalysisStatus
from lexdb.jobs.engine.reports import (
    BuildReport,
    ImportReport,
    JobReport,
    Measure,
    ReanalysisPlan,
    ReanalysisReport,
    ResourceReport,
    SourceReport,
)
from lexdb.jobs.engine.staleness import JobStatus
from lexdb.jobs.mt.metrics.results import (
    Consensus,
    ConsensusScore,
    Correlation,
    SegmentScore,
    SystemScore,
)
from lexdb.jobs.mt.translating.results import (
    Edit,
    EditedLine,
    Explanation,
    PostEditingReport,
    TranslatedLine,
    TuningReport,
    UsedPattern,
    UsedPhrase,
    UsedTerm,
)
from lexdb.jobs.pairing.results import SentencePair, SentencePairs
from lexdb.jobs.trees.reports import TreeProblem, TreeReport
from lexdb.progress import Progress
from lexdb.queries.alignment.links import Alignment, Link, LinkReport
from lexdb.queries.collocations.collocations import Collocation
from lexdb.queries.collocations.differences import Difference
from lexdb.queries.concordance.concordance import Frequency, Line
from lexdb.queries.concordance.passages import Passage
from lexdb.queries.corpus.documents import Document, DocumentSegment
from lexdb.queries.corpus.history import Change, Run, Source
from lexdb.queries.corpus.metadata import MetadataValue
from lexdb.queries.corpus.segments import Segment, Sentence, Token
from lexdb.queries.expressions.expressions import Expression
from lexdb.queries.mt.matches import MemoryMatch
from lexdb.queries.names.names import Transliteration
from lexdb.queries.pairing.scores import PairScore
from lexdb.queries.resources import DictionaryTranslation, ThesaurusSynonym
from lexdb.queries.review.decisions import Decision
from lexdb.queries.rows import Rows
from lexdb.queries.senses.choices import Choice
from lexdb.queries.senses.senses import Sense, SenseContext, SenseMatrix, SenseScore
from lexdb.queries.synonyms.synonyms import ExplainedSynonym, RelatedWord, SharedContext, Synonym
from lexdb.queries.terms.consistency import TermVariant
from lexdb.queries.terms.faults import TermFault
from lexdb.queries.terms.glossary import GlossaryEntry
from lexdb.queries.terms.terms import Term
from lexdb.queries.translations.translations import Translation
from lexdb.queries.words.entries import Entry
from lexdb.queries.words.frequencies import WordFrequency
from lexdb.queries.words.keywords import Keyword
from lexdb.queries.words.units import Spelling

__all__ = [
    "Alignment",
    "AnalysisStatus",
    "AnalyzerError",
    "BackupReport",
    "BuildReport",
    "Change",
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
    "Document",
    "DocumentSegment",
    "Edit",
    "EditedLine",
    "Entry",
    "EvaluationStatus",
    "ExplainedSynonym",
    "Explanation",
    "ExportReport",
    "Expression",
    "Frequency",
    "GlossaryEntry",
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
    "MemoryMatch",
    "MetadataValue",
    "NotFoundError",
    "OutOfMemoryError",
    "PairScore",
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
    "SentencePair",
    "SentencePairs",
    "SharedContext",
    "Source",
    "SourceReport",
    "Spelling",
    "Synonym",
    "SystemScore",
    "Term",
    "TermFault",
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
    "UsedTerm",
    "VersionError",
    "WordFrequency",
    "check_trees",
    "connect",
    "consensus",
    "convert_trees",
    "correlate_metrics",
    "draw_tree",
    "evaluate_names",
    "export_grammar",
    "learn_grammar",
    "pair",
    "score_translations",
    "transliterate",
    "tree_rules",
]
