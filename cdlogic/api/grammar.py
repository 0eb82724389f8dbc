"""`Grammar`, and the two functions that load one."""

from __future__ import annotations

import os
import warnings
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import TYPE_CHECKING

import cdlogic
from cdlogic.api.arguments import GrammarText, file_of, refusal, shipped_suite, strings
from cdlogic.api.forest import Forest
from cdlogic.api.guard import within_python_limits
from cdlogic.api.models import GrammarModel, ModelArgument
from cdlogic.display.warnings import as_error, by_kind, in_one_line
from cdlogic.errors import CdlogicWarning, InputError, LimitError, did_you_mean
from cdlogic.formats import grammars
from cdlogic.grammar import grammar as engine
from cdlogic.limits import Limits, refuse_long_text, too_many_words
from cdlogic.parsing.parser import Parser
from cdlogic.structures.ints import COMPILED
from cdlogic.words.lattice import Lattice

if TYPE_CHECKING:
    from delphin.mrs import MRS

    from cdlogic import Realizations, Tree
    from cdlogic.analysis.items import Outcome
    from cdlogic.api.quasitrees import QuasiTrees
    from cdlogic.api.residue import Survey
    from cdlogic.api.shown import Shown
    from cdlogic.api.structure import Structure
    from cdlogic.suites.trials import Suite
    from cdlogic.words.local.filtering import Filtering

    Sentence = str | Iterable[str] | Lattice | Filtering


class Grammar:
    """A compiled grammar, which parses sentences. Get one from `load` or `loads`.

    Threads may share it and all that comes from it. They take turns, so there is no gain in speed.

    Attributes:
        limits: The limits of a parse that is given none.
    """

    def __init__(self, compiled: engine.CompiledGrammar, limits: Limits) -> None:
        self._compiled = compiled
        self._lock = compiled.lock
        self._parser = Parser(compiled)
        self._origin: Path | GrammarText | None = None
        self.limits = limits

    @property
    def warnings(self) -> tuple[CdlogicWarning, ...]:
        """All that is doubtful in its files. Loading shows only a digest of these."""
        return tuple(self._compiled.warnings)

    @property
    def files(self) -> tuple[str, ...]:
        """The names of the files that it was read from, starting with the one that was loaded."""
        return tuple(source.name for source in self._compiled.sources)

    @property
    def takes_tags(self) -> bool:
        """Whether it has `tag-entries`, which make words of a dictionary's analyses."""
        return bool(self._compiled.settings.tag_entries)

    @property
    def ranks(self) -> bool:
        """Whether it has a model that ranks its readings. Asking reads the model.

        Raises:
            InputError: If the model's file has a mistake.
        """
        with self._lock:
            return self._compiled.cached(GrammarModel).scorer() is not None

    def check_semantics(self) -> None:
        """Make sure that its readings have an MRS, before any sentence is parsed.

        Raises:
            InputError: If they have none. It says what the grammar or its config lacks.
        """
        from cdlogic.formats.mrs.semantics import Semantics

        with self._lock:
            self._compiled.cached(Semantics).required()

    def tokenize(self, text: str) -> Lattice:
        """Split a text into tokens, with the grammar's own tokenizer and tagger if it has them.

        Args:
            text: A sentence.

        Returns:
            The lattice that `parse` would use.

        Raises:
            LimitError: If the tokenizer's rules go past a limit.

        >>> [token.form for token in cdlogic.loads("S -> 'a' 'b'").tokenize("a b").tokens]
        ['a', 'b']
        """
        with self._lock:
            return self._parser.tokenizer.tokenize(text, self.limits)

    def parse(
        self,
        sentence: Sentence | QuasiTrees,
        *,
        limits: Limits | None = None,
        propagate: bool = True,
    ) -> Forest:
        """Find and count all the readings of a sentence, without listing them.

        Args:
            sentence: A text, a list of tokens, or a lattice, filtered or not. Given the sentence's
                `quasi_trees`, only the readings that meet their constraints are found.
            limits: In place of the grammar's own.
            propagate: If false, every word and phrase goes to the chart. The readings are the same.

        Returns:
            The forest. If there is no reading it is empty, and its `why` explains that.

        Raises:
            InputError: If `sentence` is none of those, or quasi-trees of another grammar.
            LimitError: If the work goes past a limit, so that the count is unknown.

        >>> cdlogic.load("fr").parse("le pilote ferme la porte")
        <Forest of 'le pilote ferme la porte': 2 readings>
        """
        limits = limits or self.limits
        if not isinstance(sentence, str | Lattice | Iterable) and isinstance(
            sentence, cdlogic.QuasiTrees
        ):
            with self._lock, within_python_limits():
                words = sentence._constrained(self._compiled)
                return Forest._of(words.parse(self._parser, limits, propagate))
        with within_python_limits():
            lattice = self._lattice(sentence, limits)
            with self._lock:
                packed = self._parser.parse(lattice, limits, propagate)
        return Forest(self._parser, packed, limits)

    def generate(self, mrs: MRS | Tree | str, *, limits: Limits | None = None) -> Realizations:
        """Find and count all the derivations that have the meaning of an MRS, without listing them.

        Args:
            mrs: PyDelphin's MRS, its SimpleMRS text, or a reading that has one.
            limits: In place of the grammar's own.

        Returns:
            The realizations, which give their sentences lazily.

        Raises:
            InputError: If the grammar cannot generate, or the MRS cannot be one of its own.
            LimitError: If the work goes past a limit. A `LoopError` names the rules that never end.

        >>> english = cdlogic.load("en")
        >>> english.generate(english.parse("the dog sleeps")[0].mrs).count
        1
        """
        from delphin.mrs import MRS

        from cdlogic.api.realizations import realizations_of

        given = mrs.mrs if isinstance(mrs, cdlogic.Tree) else mrs
        if not isinstance(given, MRS | str):
            raise refusal(mrs, "an MRS", "Give PyDelphin's MRS, SimpleMRS text or a reading.")
        return realizations_of(self._parser, given, limits or self.limits)

    def quasi_trees(self, sentence: Sentence) -> QuasiTrees:
        """Find what each word of a sentence can be and project, before any chart.

        Args:
            sentence: A text, a list of tokens, or a lattice.

        Returns:
            The words' quasi-trees after propagation. Constrain them, and give them to `parse`.

        Raises:
            LimitError: If the work goes past a limit.

        >>> french = cdlogic.load("fr")
        >>> trees = french.quasi_trees("le pilote ferme la porte")
        >>> _ = trees.require("ferme", "V", "lexical")
        >>> french.parse(trees).count
        1
        """
        from cdlogic.analysis.quasitrees.steered import before_parse

        lattice = self._lattice(sentence, self.limits)
        with self._lock, within_python_limits():
            origin = before_parse(self._parser, lattice, self.limits)
            return cdlogic.QuasiTrees._from(origin, origin.deriver.derived, self.limits)

    def _lattice(self, sentence: Sentence, limits: Limits) -> Lattice:
        if isinstance(sentence, str):
            with self._lock:
                tokenize = self._parser.tokenizer.tokenize
                refuse_long_text(sentence, limits, lambda start: tokenize(start, limits).last)
                return tokenize(sentence, limits)
        if isinstance(sentence, Lattice):
            with self._lock:
                return self._parser.adapted(sentence, limits)
        if isinstance(sentence, Iterable):
            words = strings(
                sentence, "words", "For Tokens, make a Lattice of them.", limits.words + 1
            )
            if len(words) > limits.words:
                raise too_many_words(limits)
            with self._lock:
                return self._parser.tokenizer.linear(words)
        if not isinstance(sentence, cdlogic.Filtering):
            raise refusal(sentence, "a sentence", "Give a text, a list of words or a Lattice.")
        return self._lattice(sentence.lattice, limits)

    def test(self, suite: Suite | None = None, *, generate: bool = False) -> Iterator[Outcome]:
        """Run a test suite, an item at a time.

        Args:
            suite: A text file, its lines, or an [incr tsdb()] profile. By default, a shipped
                grammar's own.
            generate: Whether each item must also come back from its MRSs, with no starred sentence.

        Returns:
            Lazily, the outcome of each item. An item's error is in its outcome.

        Raises:
            InputError: If the suite cannot be read, or there is none. With `generate`, also if
                the grammar cannot generate.

        >>> [each.ok for each in cdlogic.loads("S -> 'a'").test(["1: a", "*a a", "2: a"])]
        [True, True, False]
        """
        from cdlogic.suites.checker import Checker
        from cdlogic.suites.trials import read_trials

        if suite is None and (suite := shipped_suite(self)) is None:
            hint = "Give a file, a list of its lines or a profile."
            raise InputError("only a shipped grammar has a suite of its own", hint=hint)
        return Checker(generates=generate).run(self, read_trials(suite))

    def survey(self, sentences: Iterable[str]) -> Survey:
        """Parse many sentences, and sum up their residues.

        Args:
            sentences: Their texts. One that goes past a limit is kept among the `failures`.

        Returns:
            What causes their ambiguity, and what none of their readings uses.
        """
        survey = cdlogic.Survey(self._compiled)
        for sentence in [sentences] if isinstance(sentences, str) else sentences:
            try:
                survey.add(self.parse(sentence))
            except LimitError as error:
                survey.failures.append((sentence, error))
        return survey

    def entry(self, name: str) -> Structure:
        """Look up a lexical entry of a TDL grammar.

        Args:
            name: The name that stands before `:=`, in any case.

        Returns:
            Its structure, with its types expanded and its choices open.

        Raises:
            InputError: If there is no such entry, or the grammar is not in TDL.

        >>> cdlogic.load("fr").entry("mobile").count
        3
        """
        from cdlogic.structures.structure import resolve

        lexicon = self._compiled.lexicon
        if lexicon is None:
            raise InputError("only the entries of a TDL grammar have names")
        entries = {entry.name: entry for each in lexicon.entries.values() for entry in each}
        if name.lower() not in entries:
            hint = did_you_mean(name.lower(), entries, "Give the name that stands before :=.")
            raise InputError(f"there is no entry named '{name}'", hint=hint)
        hierarchy = self._compiled.hierarchy
        with self._lock:
            template = lexicon.builder.template(entries[name.lower()].pieces())
        return cdlogic.Structure(hierarchy, resolve(hierarchy, template, self.limits), self.limits)

    def show(
        self,
        name: str,
        path: str | None = None,
        *,
        meet: str | None = None,
        word: bool = False,
        unfold: bool = False,
    ) -> Shown:
        """Look up a type, an entry, a rule, a root or a word. In a .cfg or .fcfg, a category.

        Args:
            name: The name that stands before `:=`. If nothing has it, it is taken for a word.
            path: Features joined by dots, to get the value there and who wrote it.
            meet: Another type, to get the type in which the two meet.
            word: Whether to take `name` for a word, inflected or not, even if something has it.
            unfold: Whether its text and its picture fold and cut nothing, however long they get.

        Returns:
            What was found, which prints and draws itself.

        Raises:
            InputError: If there is no such name or path. The hint has some that are near.

        >>> cdlogic.load("fr").show("mobile").kind
        'entry'
        """
        from cdlogic.api.shown import Shown, looked_up

        with self._lock, within_python_limits():
            found = looked_up(self._parser, name, path, meet, word, self.limits)
        return Shown(self._compiled, found, self.limits, unfold)

    def __repr__(self) -> str:
        return f"<Grammar {self._compiled.sources[0].name}>"


def load(
    grammar: str | os.PathLike[str],
    *,
    limits: Limits | None = None,
    cache: bool = True,
    strict: bool = False,
    model: ModelArgument = True,
) -> Grammar:
    """Load a grammar from its files.

    Args:
        grammar: A .cfg, .pcfg, .fcfg or .tdl file, an ACE config or its folder, or the string
            `en`, `de` or `fr` for a shipped grammar.
        limits: The limits on loading it, and those of each parse that is given none.
        cache: Whether to read and write the cache of compiled grammars.
        strict: Refuse a grammar that has a warning.
        model: The .mem file that ranks its readings, or False for none. By default it is the
            grammar's own: a config's `maxent-model`, or the probabilities of a .pcfg.

    Returns:
        The compiled grammar. A digest of its warnings goes through `warnings`.

    Raises:
        InputError: If a file cannot be read or has a mistake, with its line and column.
        LimitError: If the work goes past a limit.

    >>> cdlogic.load("fr").parse("il dort").count
    1
    """
    limits = limits or Limits()
    path = file_of(grammar)
    with within_python_limits():
        compiled = grammars.load(path, limits, cache)
    compiled.cached(GrammarModel).choose(model, cache)
    return _announced(compiled, limits, path.absolute(), strict)


def loads(
    text: str,
    format: str = "fcfg",
    *,
    limits: Limits | None = None,
    strict: bool = False,
    model: ModelArgument = True,
) -> Grammar:
    """Load a grammar from its text.

    Args:
        text: The grammar.
        format: `fcfg`, `cfg`, `pcfg` or `tdl`.
        limits: The limits on loading it, and those of each parse that is given none.
        strict: Refuse a grammar that has a warning.
        model: As for `load`.

    Returns:
        The compiled grammar. A digest of its warnings goes through `warnings`.

    Raises:
        InputError: If the text has a mistake, with its line and column.
        LimitError: If the work goes past a limit.

    >>> cdlogic.loads("N[NUM=(sg | pl)] -> 'sheep'").parse("sheep").count
    2
    """
    limits = limits or Limits()
    if not isinstance(text, str):
        raise refusal(text, "the text of a grammar", "Give a str here, or a file's name to load().")
    with within_python_limits():
        compiled = grammars.loads(text, format, limits)
    compiled.cached(GrammarModel).choose(model, use_cache=False)
    return _announced(compiled, limits, GrammarText(text, format), strict)


def _announced(
    compiled: engine.CompiledGrammar, limits: Limits, origin: Path | GrammarText, strict: bool
) -> Grammar:
    if strict and compiled.warnings:
        raise as_error(compiled.warnings)
    grammar = Grammar(compiled, limits)
    grammar._origin = origin
    grammar.tokenize("")  # a mistake in the tokenizer's files is a mistake in the grammar
    if not COMPILED:
        hint = "Reinstall cdlogic on a machine that has a C compiler."
        warnings.warn(
            CdlogicWarning("the kernel is not compiled, so parsing is slow", None, hint),
            stacklevel=3,
        )
    for warning in (in_one_line if compiled.is_restored else by_kind)(compiled.warnings):
        warnings.warn(warning, stacklevel=3)
    return grammar
