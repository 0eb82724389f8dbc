"""TEI as large corpora write it, and MAF that is nested without end."""

import pytest

from cdlogic import CdlogicWarning, InputError, Limits, structure, tei
from cdlogic.formats import maf

ANALYSES = """<fs>
  <f name="lex"><fs><f name="lemma">rise</f><f name="pos">V</f></fs></f>
  <f name="form">rose</f>
  <f name="lex"><fs><f name="lemma">rose</f><f name="pos">N</f></fs></f>
</fs>"""
INCLUDING = """<TEI xmlns:xi="http://www.w3.org/2001/XInclude"><xi:include href="head.xml"/>
<fLib><f xml:id="here" name="b">c</f></fLib>
{}</TEI>"""


def test_a_repeated_feature_may_be_several_analyses():
    with pytest.raises(InputError, match=r'(?s)do not unify.*repeated="choice"'):
        tei.loads(ANALYSES)
    [read] = tei.loads(ANALYSES, repeated="choice").values()
    assert read == structure("[form=rose, lex=([lemma=rise, pos=V] | [lemma=rose, pos=N])]")


def test_repeated_atoms_at_any_depth_are_named_alternatives():
    text = '<fs><f name="a"><fs><f name="b">x</f><f name="b"><symbol value="y"/></f></fs></f></fs>'
    [choice] = tei.loads(text, repeated="choice")[0].residue()
    assert [each.label for each in choice.alternatives] == ["x", "y"]
    with pytest.raises(InputError, match='"unify" or "choice"'):
        tei.loads(text, repeated="both")


@pytest.mark.parametrize(
    ("written", "meant"),
    [
        ('<fs feats="#there #here"/>', "[b=c]"),
        ('<fs feats="head.xml#there #here"/>', "[b=c]"),
        ('<fs><f name="a" fVal="#there"/></fs>', "[a=?x]"),
        ('<fs><f name="a"><fs copyOf="#there"/></f></fs>', "[a=?x]"),
        ('<fs feats="#here"><f copyOf="#there"/></fs>', "[b=c]"),
    ],
)
def test_a_pointer_into_an_included_file_is_left_out_with_one_warning(written, meant):
    with pytest.warns(CdlogicWarning, match="the included head.xml is not loaded") as caught:
        found = tei.loads(INCLUDING.format(written * 2))
    assert list(found.values()) == [structure(meant)] * 2
    assert [each.message.location.line for each in caught] == [3]


def test_a_pointer_to_anywhere_else_is_still_an_error():
    with pytest.raises(InputError, match="nothing in this file has the id"):
        tei.loads('<TEI><body><include href="chapter.xml"/><fs feats="#there"/></body></TEI>')
    with pytest.raises(InputError, match="points into another file"):
        tei.loads(INCLUDING.format('<fs feats="other.xml#there"/>'))


@pytest.mark.parametrize("name", ["wordForm", "s"])
def test_word_forms_within_the_limit_on_nesting(name):
    def nested(depth):
        word = '<wordForm><token id="t">ox</token></wordForm>'
        return f"<maf>{f'<{name}>' * depth}{word}{f'</{name}>' * depth}</maf>"

    with pytest.raises(InputError, match="nested more than 200 deep") as caught:
        maf.loads(nested(5000))
    assert "--max-nesting" in caught.value.hint
    with pytest.raises(InputError, match="nested more than 3 deep"):
        maf.loads(nested(3), limits=Limits(nesting=3))
    [lattice] = maf.loads(nested(5000), limits=Limits(nesting=5001))
    assert [token.form for token in lattice.tokens] == ["ox"]
