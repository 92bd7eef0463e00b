<?xml version="1.0" encoding="ISO-8859-1"?>
<!-- Written in the style of KCG 6.6, not generated: see examples/README.md. -->
<mapping>
  <config>
    <option name="user_config" value="./user_macros.h"/>
    <option name="global_root_context" value="#off#"/>
    <option name="target" value="C"/>
    <option name="root" value="CarControl::WingMirrorControl"/>
  </config>
  <model>
    <predefType id="1" name="bool"/>
    <enum id="2" name="Lock">
      <value id="3" name="UNLOCKED" default="false"/>
      <value id="4" name="LOCKED" default="false"/>
    </enum>
    <enum id="5" name="MirrorState">
      <value id="6" name="OPEN" default="false"/>
      <value id="7" name="CLOSED" default="false"/>
    </enum>
    <array id="8" baseType="5" size="2"/>
    <namedType id="9" name="MirrorStateArray" type="8"/>
    <struct id="10">
      <field id="11" name="automaticControl" type="1"/>
      <field id="12" name="mirrorState" type="9"/>
    </struct>
    <namedType id="13" name="MirrorData" type="10"/>
    <package id="14" name="CarControl">
      <operator id="15" name="WingMirrorControl" imported="false" root="true" expanded="false">
        <input id="16" name="ctrl" clock="false" type="2"/>
        <input id="17" name="wingMirrorData" clock="false" type="13"/>
        <output id="18" name="mirrorCommand" clock="false" type="9"/>
        <output id="19" name="carState" clock="false" type="2"/>
        <automaton id="20" name="WingMirrorFSM">
          <state id="21" name="CAR_IS_LOCKED" initial="true" final="false" default="false">
            <fork id="22" name="1" kind="strong">
              <transition id="23" dest="24"/>
            </fork>
          </state>
          <state id="24" name="CAR_IS_UNLOCKED" initial="false" final="false" default="false">
            <fork id="25" name="1" kind="strong">
              <transition id="26" dest="21"/>
            </fork>
          </state>
        </automaton>
      </operator>
    </package>
  </model>
  <generated>
    <c>
      <file id="40" name="WingMirrorControl_CarControl.h">
        <function id="41" name="WingMirrorControl_CarControl">
          <parameter id="42" name="inC" type="52" pointer="true"/>
          <parameter id="43" name="outC" type="55" pointer="true"/>
        </function>
        <function id="44" name="WingMirrorControl_init_CarControl">
          <parameter id="45" name="outC" type="55" pointer="true"/>
        </function>
        <function id="46" name="WingMirrorControl_reset_CarControl">
          <parameter id="47" name="outC" type="55" pointer="true"/>
        </function>
        <struct id="52" name="inC_WingMirrorControl_CarControl">
          <field id="53" name="ctrl" type="70" pointer="false"/>
          <field id="54" name="wingMirrorData" type="77" pointer="false"/>
        </struct>
        <struct id="55" name="outC_WingMirrorControl_CarControl">
          <field id="56" name="mirrorCommand" type="76" pointer="false"/>
          <field id="57" name="carState" type="70" pointer="false"/>
          <field id="58" name="WingMirrorFSM_state_nxt" type="65" pointer="false"/>
        </struct>
      </file>
      <file id="60" name="kcg_types.h">
        <enum id="61" name="SSM_TR_WingMirrorFSM" tagName="kcg_tag_SSM_TR_WingMirrorFSM">
          <value id="62" name="SSM_TR_no_trans_WingMirrorFSM"/>
          <value id="63" name="SSM_TR_CAR_IS_LOCKED_CAR_IS_UNLOCKED_1_CAR_IS_LOCKED_WingMirrorFSM"/>
          <value id="64" name="SSM_TR_CAR_IS_UNLOCKED_CAR_IS_LOCKED_1_CAR_IS_UNLOCKED_WingMirrorFSM"/>
        </enum>
        <enum id="65" name="SSM_ST_WingMirrorFSM" tagName="kcg_tag_SSM_ST_WingMirrorFSM">
          <value id="66" name="SSM_st_CAR_IS_LOCKED_WingMirrorFSM"/>
          <value id="67" name="SSM_st_CAR_IS_UNLOCKED_WingMirrorFSM"/>
        </enum>
        <enum id="70" name="Lock" tagName="kcg_tag_Lock">
          <value id="71" name="UNLOCKED"/>
          <value id="72" name="LOCKED"/>
        </enum>
        <enum id="73" name="MirrorState" tagName="kcg_tag_MirrorState">
          <value id="74" name="OPEN"/>
          <value id="75" name="CLOSED"/>
        </enum>
        <array id="76" name="MirrorStateArray" baseType="73" size="2"/>
        <struct id="77" name="MirrorData" tagName="kcg_tag_MirrorData">
          <field id="78" name="automaticControl" type="80" pointer="false"/>
          <field id="79" name="mirrorState" type="76" pointer="false"/>
        </struct>
        <predefType id="80" name="kcg_bool"/>
      </file>
    </c>
  </generated>
  <map modelId="1" generatedId="80"/>
  <map modelId="2" generatedId="70"/>
  <map modelId="3" generatedId="71"/>
  <map modelId="4" generatedId="72"/>
  <map modelId="5" generatedId="73"/>
  <map modelId="6" generatedId="74"/>
  <map modelId="7" generatedId="75"/>
  <map modelId="8" generatedId="76"/>
  <map modelId="9" generatedId="76"/>
  <map modelId="10" generatedId="77"/>
  <map modelId="11" generatedId="78"/>
  <map modelId="12" generatedId="79"/>
  <map modelId="13" generatedId="77"/>
  <map modelId="16" generatedId="53"/>
  <map modelId="17" generatedId="54"/>
  <map modelId="18" generatedId="56"/>
  <map modelId="19" generatedId="57"/>
  <map modelId="21" generatedId="66"/>
  <map modelId="23" generatedId="63"/>
  <map modelId="24" generatedId="67"/>
  <map modelId="26" generatedId="64"/>
  <map modelId="15" generatedId="40" role="interface-file"/>
  <map modelId="15" generatedId="41" role="cycle-method"/>
  <map modelId="15" generatedId="44" role="init-method"/>
  <map modelId="15" generatedId="46" role="reset-method"/>
  <map modelId="15" generatedId="52" role="input-struct-type"/>
  <map modelId="15" generatedId="55" role="context-type"/>
  <map modelId="15" generatedId="42" role="input-struct-parameter"/>
  <map modelId="15" generatedId="43" role="context-parameter"/>
  <map modelId="15" generatedId="45" role="context-parameter"/>
  <map modelId="15" generatedId="47" role="context-parameter"/>
  <map modelId="20" generatedId="65" role="autom-states-type"/>
  <map modelId="20" generatedId="61" role="autom-transitions-type"/>
  <map modelId="20" generatedId="62" role="autom-no-trans-enum"/>
  <map modelId="20" generatedId="58" role="autom-next-state"/>
</mapping>
