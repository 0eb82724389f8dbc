"""Tables of irregular forms: on each line a form, the rule that makes it, and its stem."""

from collections.abc import Mapping

from cdlogic.errors import did_you_mean
from cdlogic.formats.tdl.files import Files
from cdlogic.grammar.description import Instance
from cdlogic.source import Source, small_letters
from cdlogic.words.spelling import IrregularForm, Speller


def read_irregular_forms(
    source: Source, rules: Mapping[str, Instance], rule_suffix: str, files: Files
) -> list[IrregularForm]:
    """The usable lines of a table. A rule that does not exist is reported once."""
    forms = []
    unknown_rules = set()
    with_capitals = []
    end = 0
    for line in source.text.split("\n"):
        at, end = end, end + len(line) + 1
        fields = line.split()
        # The LKB reads the table as one string, so it may have quotes around it.
        if not fields or fields[0][0] in '";':
            continue
        if len(fields) < 3:
            hint = "Write the form, the rule and the stem: ate past-rule eat."
            files.warn(source, at, "this line is not an irregular form and is ignored", hint)
            continue
        form, written_rule, stem = fields[:3]
        rule = (written_rule + rule_suffix).lower()
        if rule in rules:
            if form != small_letters(form):
                with_capitals.append((at, IrregularForm(form, rule, stem)))
            forms.append(IrregularForm(form, rule, stem))
        elif rule not in unknown_rules:
            unknown_rules.add(rule)
            files.warn(
                source,
                at + line.index(written_rule, line.index(form) + len(form)),
                f"there is no lexical rule '{rule}', so its irregular forms are ignored",
                did_you_mean(rule, rules, "Define it with the status lex-rule."),
                "irregular forms of no rule",
            )
    if with_capitals:
        speller = Speller({name: i.affix for name, i in rules.items() if i.affix}, forms, 2)
        for at, (form, rule, stem) in with_capitals:
            if rule not in speller.analyse(form).get(small_letters(stem), ()):
                message = f"the form '{form}' has capitals, so as in ACE no word has it"
                hint = "Write the form in lower case, as words are looked up. The stem may stay."
                files.warn(source, at, message, hint)
    return forms
