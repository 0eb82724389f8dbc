from mapping_cases import NATIVE_WINS, Case

import cdlogic


def causes(tmp_path, sentence, **parts):
    forest = cdlogic.load(Case({}, **parts).write(tmp_path)).parse(sentence)
    assert forest.count == 0
    return [(cause.kind, cause.message) for cause in forest.why()]


def test_a_filter_that_alone_blocks_a_sentence_is_named(tmp_path):
    found = causes(
        tmp_path,
        "b qs",
        entries='odd := word & [ STEM < "q" > ].',
        filters="r := drop & [ +INPUT < [ STEM < ^q.$ > ] >, +CONTEXT < > ].",
    )
    assert found == [("filter", "a lexical filter removes the entry odd from 'qs'")]


def test_a_clash_is_named_though_a_filtered_generic_entry_would_fit(tmp_path):
    ((kind, message),) = causes(
        tmp_path,
        "q",
        entries='odd := word & [ STEM < "q" >, CONT.HOOK.LTOP.INSTLOC "odd" ].',
        generics="any := unknown.",
        filters=NATIVE_WINS,
        types='phrase :+ [ ARGS.FIRST.CONT.HOOK.LTOP.INSTLOC "even" ].',
    )
    assert kind == "clash"
    assert 'INSTLOC: "even" from the rule one' in message
