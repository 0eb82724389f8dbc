<?xml version="1.0" encoding="UTF-8"?>
<maf xmlns:cdlogic="urn:cdlogic:xml:1">
  <tagset>
    <fvLib n="cdlogic">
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
      <fs xml:id="N.NDN.Conc-fs" cdlogic:inflection="fs" cdlogic:codes="N+NDN+Conc">
        <f name="pos"><symbol value="N"/></f>
        <f name="codes">
          <vColl org="set">
            <symbol value="Conc"/>
            <symbol value="NDN"/>
          </vColl>
        </f>
        <f name="gender"><symbol value="f"/></f>
        <f name="number"><symbol value="s"/></f>
      </fs>
      <fs xml:id="PREP" cdlogic:codes="PREP">
        <f name="pos"><symbol value="PREP"/></f>
        <f name="codes"><vColl org="set"/></f>
      </fs>
    </fvLib>
  </tagset>
  <cdlogic:sentence text="le pilote mange la pomme de terre"/>
  <token xml:id="t1" from="0" to="2">le</token>
  <wfAlt>
    <wordForm tokens="t1" tag="#DET-ms" lemma="le"/>
    <wordForm tokens="t1" tag="#PRO-3ms" lemma="le"/>
  </wfAlt>
  <token xml:id="t2" from="3" to="9">pilote</token>
  <wfAlt>
    <wordForm tokens="t2" tag="#N-ms" lemma="pilote"/>
    <wordForm tokens="t2" tag="#V-P1s-P3s-Y2s" lemma="piloter"/>
  </wfAlt>
  <token xml:id="t3" from="10" to="15">mange</token>
  <wordForm tokens="t3" tag="#V-P1s-P3s-Y2s" lemma="manger"/>
  <token xml:id="t4" from="16" to="18">la</token>
  <wfAlt>
    <wordForm tokens="t4" tag="#DET-fs" lemma="le"/>
    <wordForm tokens="t4" tag="#PRO-3fs" lemma="le"/>
  </wfAlt>
  <token xml:id="t5" from="19" to="24">pomme</token>
  <token xml:id="t6" from="25" to="27">de</token>
  <token xml:id="t7" from="28" to="33">terre</token>
  <fsm init="s4" final="s7">
    <transition source="s4" target="s5"><wordForm tokens="t5" tag="#N-fs" lemma="pomme"/></transition>
    <transition source="s4" target="s7"><wordForm tokens="t5 t6 t7" tag="#N.NDN.Conc-fs" lemma="pomme de terre"/></transition>
    <transition source="s5" target="s6"><wordForm tokens="t6" tag="#PREP" lemma="de"/></transition>
    <transition source="s6" target="s7"><wordForm tokens="t7" tag="#N-fs" lemma="terre"/></transition>
  </fsm>
</maf>
