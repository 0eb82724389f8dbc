"""Says in plain words what a reading has on an aspect, where no paraphrase does.

A text quotes the author's words, and never a predicate, a role or a property. The tables hold
what is customary in DELPH-IN grammars; anything else gets a vaguer text, or none.
"""

from collections.abc import Collection, Sequence

from cdlogic.analysis.questions.messages import Messages
from cdlogic.forest.placed import Span
from cdlogic.generation.asking.aspects import Aspect, Stance, Topic
from cdlogic.generation.asking.cuts import Transcript, completed, words_of
from cdlogic.generation.asking.gist import FRAGMENT, Gist, Predication

_MOST_WORDS_QUOTED = 7
_LARGE_LEXICON = 10_000
_BY_PART_OF_SPEECH = {
    "n": "means-thing", "v": "means-action", "a": "means-quality", "j": "means-quality",
    "r": "means-quality", "p": "means-relation", "q": "means-which", "c": "means-joining",
    "x": "means-joining",
}  # fmt: skip
_BY_ABSTRACT_WORD = {
    "nominalization": "means-activity", "generic_entity": "means-unnamed",
    "part_of": "means-unnamed", "poss": "means-owner", "pron": "means-pronoun",
    "named": "means-name", "card": "means-number",
    "ord": "means-rank", "numbered_hour": "means-hour", "minute": "means-hour",
    "dofm": "means-date", "dofw": "means-date", "mofy": "means-date", "yofc": "means-year",
    "season": "means-date", "holiday": "means-date",
    "ellipsis": "means-elided",
    "comp": "means-comparison", "superl": "means-comparison",
    "neg": "means-denial", "thing": "means-pronoun", "person": "means-pronoun",
    "quoted": "means-name", "meas_np": "means-number", "interval": "means-joining",
}  # fmt: skip
_BY_SENSE = {
    "dir": "of-direction", "loc": "of-place", "state": "of-place", "temp": "of-time",
    "cause": "of-causing", "modal": "of-helping", "qmodal": "of-helping", "deg": "of-degree",
    "id": "of-identity", "there": "of-existence", "means": "of-means", "nv": "of-stating",
    "prd": "of-stating", "dem": "of-pointing",
}  # fmt: skip
_OF_PREPOSITIONS = ("dir", "loc", "state", "temp", "means")
_BY_ABSTRACT_TIE = {
    "compound": "compounds", "compound_name": "compounds", "appos": "renames", "id": "renames",
    "poss": "owns", "loc_nonsp": "locates", "measure": "measures", "parenthetical": "is-aside",
}  # fmt: skip
_BY_VERBS_ROLE = {"ARG1": "does", "ARG2": "undergoes", "ARG3": "receives"}
_BY_VALUE = {
    ("NUM", "sg"): "is-one", ("NUM", "singular"): "is-one",
    ("NUM", "pl"): "is-several", ("NUM", "plural"): "is-several",
    ("TENSE", "past"): "is-past", ("TENSE", "pres"): "is-present",
    ("TENSE", "present"): "is-present", ("TENSE", "fut"): "is-future",
    ("TENSE", "future"): "is-future", ("SF", "prop"): "is-statement",
    ("SF", "ques"): "is-question", ("SF", "comm"): "is-command",
    ("GEND", "m"): "is-male", ("GEND", "f"): "is-female",
}  # fmt: skip


class PlainWords:
    """Words the stances of one sentence's readings. `lexicon` has the grammar's own words."""

    def __init__(self, transcript: Transcript, say: Messages, lexicon: Collection[str]) -> None:
        self._transcript = transcript
        self._say = say
        self._lexicon = lexicon

    def prompt(self, aspect: Aspect, gist: Gist, stance: Stance) -> str:
        word = self._quoted(gist, [stance.word])
        is_of_word = aspect.topic in (Topic.SENSE, Topic.PROPERTY)
        return self._say("which-meaning" if is_of_word else "which-role", words=word)

    def texts(
        self, aspect: Aspect, said: Sequence[tuple[Gist, Stance]], by_number: bool = False
    ) -> list[str | None]:
        """A text or None for each of some rival stances. Those not told apart get the same.

        Senses that have no plainer mark are told apart by their numbers only if `by_number`.
        """
        if aspect.topic is Topic.SENSE:
            return self._senses(said, by_number)
        if aspect.topic is Topic.PROPERTY:
            names = [_BY_VALUE.get((aspect.name, str(each.value))) for _, each in said]
            words = [self._quoted(gist, [each.word]) for gist, each in said]
            return [n and self._say(n, words=w) for n, w in zip(names, words, strict=True)]
        return [self._tie(*each) for each in said]

    def _senses(self, said: Sequence[tuple[Gist, Stance]], by_number: bool) -> list[str | None]:
        """Each says only as much as it takes to differ from the others."""
        ladders = [self._sense(*each, by_number) for each in said]
        texts: list[str | None] = []
        for ladder in ladders:
            kind, *marks = ladder
            alike = [other for other in ladders if other[0] == kind]
            forms, senses = ({other[n] for other in alike} for n in (1, 2))
            own = [marks[0]] if len(forms - {""}) > 1 else [marks[1]] if len(senses) > 1 else []
            mark = own and (own[0] or self._say("in-other-sense"))
            texts.append(self._say("with-mark", what=kind, mark=mark) if mark else kind)
        return texts

    def _sense(self, gist: Gist, stance: Stance, by_number: bool) -> tuple[str, str, str]:
        """What kind of word it is, which word it is a form of, and in what sense."""
        say, words = self._say, self._quoted(gist, [stance.word])
        nodes = [gist.nodes[number] for number in stance.core]
        written = self._transcript.word(stance.word)
        if not nodes:
            return say("means-nothing", words=words), "", ""
        if " " in written:
            words = say("as-a-whole", words=words)
        abstract = " ".join(f"_{node.predicate.lemma}_" for node in nodes if not node.predicate.pos)
        main = next((node for node in nodes if node.predicate.pos), None)
        kinds = [message for name, message in _BY_ABSTRACT_WORD.items() if f"_{name}_" in abstract]
        lemma, pos = main.predicate[:2] if main else ("", "")
        if pos == "u" and "/" in lemma:  # a word that the lexicon lacks, with a tagger's tag
            lemma, _, tag = lemma.rpartition("/")
            pos = tag[:1]
        if main and (not kinds or kinds[0] in ("means-comparison", "means-pronoun")):
            kinds = [_BY_PART_OF_SPEECH.get(pos, "means-other")]
        kind = say([*kinds, "means-other"][0], words=words)
        if main is None:
            return kind, "", ""
        lemma = lemma.replace("+", " ")
        form = say("form-of", words=say("quoted", words=lemma))
        return kind, form, self._mark(gist, main, lemma, by_number)

    def _mark(self, gist: Gist, node: Predication, lemma: str, by_number: bool) -> str:
        say, sense = self._say, node.predicate.sense
        if sense in _BY_SENSE and (node.predicate.pos == "p") == (sense in _OF_PREPOSITIONS):
            return say(_BY_SENSE[sense])
        parts = sense.replace("+", "-").split("-")
        written = {self._transcript.word(word).lower() for word in gist.words}
        if written.issuperset(parts) and not sense.isdecimal():
            return say("as-in", words=say("quoted", words=" ".join([lemma, *parts])))
        if not by_number:
            return ""
        if sense.isalpha() and len(sense) > 3 and self._may_be_word(sense):
            return say("in-sense-of", words=say("quoted", words=sense))
        if all(len(part) > 1 and part.isalpha() and part in self._lexicon for part in parts):
            return say("as-in", words=say("quoted", words=" ".join([lemma, *parts, "…"])))
        return say("in-sense", number=sense) if sense.isdecimal() and sense != "1" else ""

    def _may_be_word(self, label: str) -> bool:
        """A label that a large lexicon lacks is an abbreviation, which would tell nobody much."""
        return label in self._lexicon or len(self._lexicon) < _LARGE_LEXICON

    def _tie(self, gist: Gist, stance: Stance) -> str:
        say, own = self._say, stance.core[0]
        if not stance.ties:
            node = gist.nodes[own]
            is_fragment = node.predicate == FRAGMENT
            words = self._name(gist, [*node.targets.values(), own][0] if is_fragment else own)
            return say("stands-alone" if is_fragment else "is-main", words=words)
        holder, role, target = stance.ties[0]
        predicate, filler = gist.nodes[holder].predicate, self._name(gist, target, stance.word)
        word = self._quoted(gist, [gist.nodes[holder].word])
        # A word such as "to" may mark the argument, and have no meaning of its own.
        governing, governed = gist.nodes[holder].word, gist.nodes[target].word
        marks = [w for w, host in gist.hosts.items() if host == governed and governing < w < host]
        marks = [
            w for w in marks if gist.sort(target) == "x" and not self._transcript.is_punctuation(w)
        ]
        bare = " ".join(map(self._transcript.word, [governing, *marks]))
        is_list = predicate.is_conjunction or role[:2] in ("L-", "R-")
        if is_list or predicate.sense == "id":
            members = sorted(
                set(gist.nodes[holder].targets.values()), key=lambda n: gist.nodes[n].word
            )
            if len(members) == 2:
                first, second = (self._name(gist, each) for each in members)
                return say("are-joined" if is_list else "renames", words=first, other=second)
        if predicate.pos == "v" and role in _BY_VERBS_ROLE:
            if gist.sort(target) == "x" and (role == "ARG1" or not marks):
                return say(_BY_VERBS_ROLE[role], words=filler, other=word)
            return say("completes", words=filler, word=bare)
        if holder == own and gist.governor(own) == target:
            message = _BY_ABSTRACT_TIE.get("" if predicate.pos else predicate.lemma)
            is_action = gist.nodes[target].predicate.pos == "v"
            message = message or ("says-how" if is_action else "describes")
            return say(message, words=self._phrase(gist, own), other=filler)
        if role == "ARG1" and predicate.pos in ("a", "j", "p") and gist.sort(target) == "x":
            return say("describes", words=self._phrase(gist, holder, target), other=filler)
        if predicate.pos == "p" and role == "ARG2":
            subject = gist.nodes[holder].targets.get("ARG1")
            return say("is-detail", words=self._phrase(gist, holder, subject))
        if gist.nodes[holder].is_lexical:
            return say("completes", words=filler, word=bare)
        return say("goes-with", words=filler, others=word)

    def _phrase(self, gist: Gist, number: int, but: int | None = None) -> str:
        """A word with its arguments, as in “with the telescope”."""
        within = gist.below(number) - (gist.below(but) if but in gist.below(number) else set())
        return self._stretch(gist, completed(gist, [number], within), within)

    def _name(self, gist: Gist, number: int, but: Span | None = None) -> str:
        """A word's phrase. A verb stands alone, as does a word whose phrase would hold `but`."""
        word = gist.nodes[number].word
        words = [gist.nodes[n].word for n in completed(gist, [number], gist.below(number))]
        holds = but is not None and but != word and min(words) <= but <= max(words)
        if holds or any(gist.nodes[each].predicate.pos == "v" for each in gist.of_word[word]):
            return self._quoted(gist, [word])
        subject = gist.nodes[number].targets.get("ARG1")
        is_said_of = gist.sort(number) != "x" and gist.nodes[number].predicate.pos not in ("c", "")
        return self._phrase(gist, number, subject if is_said_of else None)

    def _stretch(self, gist: Gist, kept: set[int], within: set[int]) -> str:
        words = words_of(gist, kept, self._transcript)
        first = min(gist.nodes[number].word for number in kept)
        # An empty word before it, such as "is", says nothing of which phrase is meant.
        words = [word for word in words if word >= first]
        between = [word for word in gist.words if words[0] <= word <= words[-1]]
        own = {gist.nodes[number].word for number in within}
        is_whole = all(word in own or word not in gist.of_word for word in between)
        is_short = len(between) <= _MOST_WORDS_QUOTED
        return self._quoted(gist, between if is_whole and is_short else words)

    def _quoted(self, gist: Gist, words: list[Span]) -> str:
        """Some words, with a sign for each gap, and their place if they stand elsewhere too."""
        if len(words) > _MOST_WORDS_QUOTED:
            words = [*words[:3], *words[-3:]]
        runs: list[list[Span]] = []
        for word in words:
            if not runs or runs[-1][-1][1] != word[0]:
                runs.append([])
            runs[-1].append(word)
        text = " … ".join(map(self._transcript.text, runs))
        quoted = self._say("quoted", words=self._say.spaced(text))
        spoken = [
            each
            for each in gist.words
            if each in gist.of_word or not self._transcript.is_punctuation(each)
        ]
        starts = [n for n, each in enumerate(spoken) if each != words[0]]
        others = (self._transcript.text(spoken[n : n + len(words)]).lower() for n in starts)
        if text.lower() not in others:
            return quoted
        number = len(self._transcript.text(w for w in gist.words if w <= words[0]).split())
        return f"{quoted} ({self._say('word', number=number)})"
