<?xml version="1.0" encoding="UTF-8"?>
<maf xmlns:cdlogic="urn:cdlogic:xml:1">
  <tagset>
    <fvLib n="cdlogic">
      <fs xml:id="DET-fs" cdlogic:inflection="fs" cdlogic:codes="DET">
        <f name="pos"><symbol value="DET"/></f>
        <f name="codes"><vColl org="set"/></f>
        <f name="gender"><symbol value="f"/></f>
        <f name="number"><symbol value="s"/></f>
      </fs>
      <fs xml:id="PRO-3fs" cdlogic:inflection="3fs" cdlogic:codes="PRO">
        <f name="pos"><symbol value="PRO"/></f>
        <f name="codes"><vColl org="set"/></f>
        <f name="person"><numeric value="3"/></f>
        <f name="gender"><symbol value="f"/></f>
        <f name="number"><symbol value="s"/></f>
      </fs>
      <fs xml:id="N-fs" cdlogic:inflection="fs" cdlogic:codes="N">
        <f name="pos"><symbol value="N"/></f>
        <f name="codes"><vColl org="set"/></f>
        <f name="gender"><symbol value="f"/></f>
        <f name="number"><symbol value="s"/></f>
      </fs>
      <fs xml:id="DET-ms" cdlogic:inflection="ms" cdlogic:codes="DET">
        <f name="pos"><symbol value="DET"/></f>
        <f name="codes"><vColl org="set"/></f>
        <f name="gender"><symbol value="m"/></f>
        <f name="number"><symbol value="s"/></f>
      </fs>
      <fs xml:id="PRO-3ms" cdlogic:inflection="3ms" cdlogic:codes="PRO">
        <f name="pos"><symbol value="PRO"/></f>
        <f name="codes"><vColl org="set"/></f>
        <f name="person"><numeric value="3"/></f>
        <f name="gender"><symbol value="m"/></f>
        <f name="number"><symbol value="s"/></f>
      </fs>
      <fs xml:id="N-ms" cdlogic:inflection="ms" cdlogic:codes="N">
        <f name="pos"><symbol value="N"/></f>
        <f name="codes"><vColl org="set"/></f>
        <f name="gender"><symbol value="m"/></f>
        <f name="number"><symbol value="s"/></f>
      </fs>
      <vAlt xml:id="V-P1s-P3s-Y2s" cdlogic:codes="V">
        <fs cdlogic:inflection="P1s">
          <f name="pos"><symbol value="V"/></f>
          <f name="codes"><vColl org="set"/></f>
          <f name="tense"><symbol value="P"/></f>
          <f name="person"><numeric value="1"/></f>
          <f name="number"><symbol value="s"/></f>
        </fs>
        <fs cdlogic:inflection="P3s">
          <f name="pos"><symbol value="V"/></f>
          <f name="codes"><vColl org="set"/></f>
          <f name="tense"><symbol value="P"/></f>
          <f name="person"><numeric value="3"/></f>
          <f name="number"><symbol value="s"/></f>
        </fs>
        <fs cdlogic:inflection="Y2s">
          <f name="pos"><symbol value="V"/></f>
          <f name="codes"><vColl org="set"/></f>
          <f name="tense"><symbol value="Y"/></f>
          <f name="person"><numeric value="2"/></f>
          <f name="number"><symbol value="s"/></f>
        </fs>
      </vAlt>
    </fvLib>
  </tagset>
  <cdlogic:sentence text="La pomme."/>
  <token xml:id="t1" from="0" to="2">La</token>
  <wfAlt>
    <wordForm tokens="t1" tag="#DET-fs" lemma="le"/>
    <wordForm tokens="t1" tag="#PRO-3fs" lemma="le"/>
  </wfAlt>
  <token xml:id="t2" from="3" to="8">pomme</token>
  <wordForm tokens="t2" tag="#N-fs" lemma="pomme"/>
  <token xml:id="t3" from="8" to="9">.</token>
  <wordForm tokens="t3"/>
  <cdlogic:sentence offset="10" text="Le pilote"/>
  <token xml:id="t4" from="10" to="12">Le</token>
  <wfAlt>
    <wordForm tokens="t4" tag="#DET-ms" lemma="le"/>
    <wordForm tokens="t4" tag="#PRO-3ms" lemma="le"/>
  </wfAlt>
  <token xml:id="t5" from="13" to="19">pilote</token>
  <wfAlt>
    <wordForm tokens="t5" tag="#N-ms" lemma="pilote"/>
    <wordForm tokens="t5" tag="#V-P1s-P3s-Y2s" lemma="piloter"/>
  </wfAlt>
</maf>
