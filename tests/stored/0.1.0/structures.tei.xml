<?xml version="1.0" encoding="UTF-8"?>
<fvLib xmlns="http://www.tei-c.org/ns/1.0" xmlns:cdlogic="urn:cdlogic:xml:1">
  <fs xml:id="controls" cdlogic:where="$g[2] =&gt; $c[2]">
    <f name="CAT">
      <vAlt cdlogic:choice="c">
        <symbol value="noun"/>
        <symbol value="adj"/>
      </vAlt>
    </f>
    <f name="GEN">
      <vAlt cdlogic:choice="g">
        <symbol value="masc"/>
        <symbol value="fem"/>
      </vAlt>
    </f>
  </fs>
  <fs cdlogic:key="a name with spaces" type="N">
    <f name="A">
      <vAlt cdlogic:choice="r">
        <numeric value="1"/>
        <fs>
          <f name="B">
            <vAlt>
              <symbol value="x"/>
              <symbol value="y"/>
            </vAlt>
          </f>
        </fs>
      </vAlt>
    </f>
    <f name="C">
      <vAlt cdlogic:choice="r">
        <symbol value="a"/>
        <symbol value="b"/>
      </vAlt>
    </f>
    <f name="F"><binary value="true"/></f>
    <f name="P">
      <vLabel name="L1"><fs/></vLabel>
    </f>
    <f name="Q"><vLabel name="L1"/></f>
    <f name="S">
      <vColl org="set">
        <symbol value="a"/>
        <symbol value="b"/>
      </vColl>
    </f>
    <f name="T">
      <vColl org="list" cdlogic:tuple="true">
        <symbol value="a"/>
        <symbol value="b"/>
      </vColl>
    </f>
  </fs>
  <fs xml:id="negation">
    <f name="mood">
      <vNot><symbol value="imp"/></vNot>
    </f>
  </fs>
</fvLib>
