<?xml version="1.0" encoding="ISO-8859-1"?>
<!-- Written in the style of KCG 6.6, not generated: see examples/README.md. -->
<Model commandLine="" date="">
  <Option name="user_config" value="./user_macros.h"/>
  <Option name="global_root_context" value="#off#"/>
  <Option name="target" value="C"/>
  <Option name="root" value="Shunting::Procedure"/>
  <ArrayType cellType="kcg_int32" size="8" targetName="array_int32_8"/>
  <Package scadeName="Shunting">
    <EnumType scadeName="Level" targetName="Level_Shunting">
      <EnumVal scadeName="Level0" targetName="Level0_Shunting"/>
      <EnumVal scadeName="Level1" targetName="Level1_Shunting"/>
      <EnumVal scadeName="Level2" targetName="Level2_Shunting"/>
    </EnumType>
    <EnumType scadeName="MessageKind" targetName="MessageKind_Shunting">
      <EnumVal scadeName="Other" targetName="Other_Shunting"/>
      <EnumVal scadeName="Granted" targetName="Granted_Shunting"/>
      <EnumVal scadeName="Denied" targetName="Denied_Shunting"/>
    </EnumType>
    <EnumType scadeName="Display" targetName="Display_Shunting">
      <EnumVal scadeName="Blank" targetName="Blank_Shunting"/>
      <EnumVal scadeName="PleaseWait" targetName="PleaseWait_Shunting"/>
      <EnumVal scadeName="RequestFailed" targetName="RequestFailed_Shunting"/>
      <EnumVal scadeName="ShuntingMode" targetName="ShuntingMode_Shunting"/>
      <EnumVal scadeName="Overspeed" targetName="Overspeed_Shunting"/>
      <EnumVal scadeName="BrakeApplied" targetName="BrakeApplied_Shunting"/>
    </EnumType>
    <StructType scadeName="Packet" targetName="Packet_Shunting">
      <Field scadeName="valid" scadeType="bool" targetName="valid" targetType="kcg_bool"/>
      <Field scadeName="id" scadeType="uint8" targetName="id" targetType="kcg_uint8"/>
      <Field scadeName="speed" scadeType="int16" targetName="speed" targetType="kcg_int16"/>
      <Field scadeName="data" scadeType="int32^8" targetName="data" targetType="array_int32_8"/>
    </StructType>
    <StructType scadeName="Message" targetName="Message_Shunting">
      <Field scadeName="valid" scadeType="bool" targetName="valid" targetType="kcg_bool"/>
      <Field scadeName="kind" scadeType="Shunting::MessageKind" targetName="kind" targetType="MessageKind_Shunting"/>
      <Field scadeName="key" scadeType="int32" targetName="key" targetType="kcg_int32"/>
      <Field scadeName="packets" scadeType="Shunting::Packets" targetName="packets" targetType="Packets_Shunting"/>
    </StructType>
    <ArrayType cellType="Packet_Shunting" scadeName="Packets" size="30" targetName="Packets_Shunting"/>
    <Constant scadeName="SESSION_KEY" scadeType="int32" targetName="SESSION_KEY_Shunting" targetType="kcg_int32"/>
    <Constant scadeName="PACKET_SHUNTING_AREA" scadeType="uint8" targetName="PACKET_SHUNTING_AREA_Shunting" targetType="kcg_uint8"/>
    <Constant scadeName="ANSWER_TIMEOUT" scadeType="int32" targetName="ANSWER_TIMEOUT_Shunting" targetType="kcg_int32"/>
    <Constant scadeName="WARNING_TIME" scadeType="int32" targetName="WARNING_TIME_Shunting" targetType="kcg_int32"/>
    <Constant scadeName="DEFAULT_LIMIT" scadeType="int16" targetName="DEFAULT_LIMIT_Shunting" targetType="kcg_int16"/>
    <Constant scadeName="HIGHEST_LIMIT" scadeType="int16" targetName="HIGHEST_LIMIT_Shunting" targetType="kcg_int16"/>
    <RootNode headerFile="Procedure_Shunting.h" scadeName="Procedure" targetCycleFct="Procedure_Shunting" targetInitFct="Procedure_reset_Shunting" targetInitializationFct="Procedure_init_Shunting">
      <Input inCtx="true" scadeName="level" scadeType="Shunting::Level" targetName="level" targetType="Level_Shunting"/>
      <Input inCtx="true" scadeName="speed" scadeType="int16" targetName="speed" targetType="kcg_int16"/>
      <Input inCtx="true" scadeName="driverRequest" scadeType="bool" targetName="driverRequest" targetType="kcg_bool"/>
      <Input inCtx="true" scadeName="driverExit" scadeType="bool" targetName="driverExit" targetType="kcg_bool"/>
      <Input inCtx="true" scadeName="acknowledge" scadeType="bool" targetName="acknowledge" targetType="kcg_bool"/>
      <Input inCtx="true" scadeName="message" scadeType="Shunting::Message" targetName="message" targetType="Message_Shunting"/>
      <Output inCtx="true" scadeName="sendRequest" scadeType="bool" targetName="sendRequest" targetType="kcg_bool"/>
      <Output inCtx="true" scadeName="brake" scadeType="bool" targetName="brake" targetType="kcg_bool"/>
      <Output inCtx="true" scadeName="limit" scadeType="int16" targetName="limit" targetType="kcg_int16"/>
      <Output inCtx="true" scadeName="display" scadeType="Shunting::Display" targetName="display" targetType="Display_Shunting"/>
      <InCtxType targetName="inC_Procedure_Shunting"/>
      <OutCtxType targetName="outC_Procedure_Shunting"/>
      <Automaton scadeName="Mode" targetStatesType="SSM_ST_Mode" targetTransitionsType="SSM_TR_Mode">
        <State scadeName="Idle" targetName="SSM_st_Idle_Mode">
          <Fork priority="1">
            <Condition/>
            <Fork priority="1">
              <Condition/>
              <Transition kind="strong" scadeDest="Requesting" targetName="SSM_TR_Idle_Requesting_1_1_Idle_Mode"/>
            </Fork>
            <Fork priority="2">
              <Condition/>
              <Transition kind="strong" scadeDest="Active" targetName="SSM_TR_Idle_Active_2_1_Idle_Mode"/>
            </Fork>
          </Fork>
        </State>
        <State scadeName="Requesting" targetName="SSM_st_Requesting_Mode">
          <NodeInstance instName="1" refName="Countdown_Shunting" scadeName="Shunting::Countdown">
            <OutCtxVar targetName="Context_Countdown_1"/>
          </NodeInstance>
          <NodeInstance instName="1" refName="ReadAnswer_Shunting" scadeName="Shunting::ReadAnswer"/>
          <Fork priority="2">
            <Condition/>
            <Transition kind="weak" scadeDest="Active" targetName="SSM_TR_Requesting_Active_2_Requesting_Mode"/>
          </Fork>
          <Fork priority="3">
            <Condition/>
            <Transition kind="weak" scadeDest="Refused" targetName="SSM_TR_Requesting_Refused_3_Requesting_Mode"/>
          </Fork>
          <Fork priority="1">
            <Condition/>
            <Transition kind="strong" scadeDest="Idle" targetName="SSM_TR_Requesting_Idle_1_Requesting_Mode"/>
          </Fork>
        </State>
        <State scadeName="Refused" targetName="SSM_st_Refused_Mode">
          <Fork priority="1">
            <Condition/>
            <Transition kind="strong" scadeDest="Idle" targetName="SSM_TR_Refused_Idle_1_Refused_Mode"/>
          </Fork>
        </State>
        <State scadeName="Active" targetName="SSM_st_Active_Mode">
          <Automaton scadeName="Speed" targetStatesType="SSM_ST_Speed_Active_Mode" targetTransitionsType="SSM_TR_Speed_Active_Mode">
            <State scadeName="Normal" targetName="SSM_st_Normal_Speed_Active_Mode">
              <Fork priority="1">
                <Condition/>
                <Transition kind="strong" scadeDest="Warning" targetName="SSM_TR_Normal_Warning_1_Normal_Speed_Active_Mode"/>
              </Fork>
            </State>
            <State scadeName="Warning" targetName="SSM_st_Warning_Speed_Active_Mode">
              <NodeInstance instName="2" refName="Countdown_Shunting" scadeName="Shunting::Countdown">
                <OutCtxVar targetName="Context_Countdown_2"/>
              </NodeInstance>
              <Fork priority="2">
                <Condition/>
                <Transition kind="weak" scadeDest="Braking" targetName="SSM_TR_Warning_Braking_2_Warning_Speed_Active_Mode"/>
              </Fork>
              <Fork priority="1">
                <Condition/>
                <Transition kind="strong" scadeDest="Normal" targetName="SSM_TR_Warning_Normal_1_Warning_Speed_Active_Mode"/>
              </Fork>
            </State>
            <State scadeName="Braking" targetName="SSM_st_Braking_Speed_Active_Mode">
              <Fork priority="1">
                <Condition/>
                <Transition kind="strong" scadeDest="Normal" targetName="SSM_TR_Braking_Normal_1_Braking_Speed_Active_Mode"/>
              </Fork>
            </State>
            <NextState inCtx="true" mem="true" targetName="Speed_state_nxt_Active_Mode"/>
          </Automaton>
          <Fork priority="1">
            <Condition/>
            <Transition kind="strong" scadeDest="Idle" targetName="SSM_TR_Active_Idle_1_Active_Mode"/>
          </Fork>
        </State>
        <NextState inCtx="true" mem="true" targetName="Mode_state_nxt"/>
        <ResetNextState inCtx="true" mem="true" targetName="Mode_reset_nxt"/>
      </Automaton>
    </RootNode>
    <NoExpNode headerFile="ReadAnswer_Shunting.h" scadeName="ReadAnswer" targetCycleFct="ReadAnswer_Shunting">
      <Input scadeName="message" scadeType="Shunting::Message" targetName="message" targetType="Message_Shunting"/>
      <Output scadeName="granted" scadeType="bool" targetName="granted" targetType="kcg_bool"/>
      <Output scadeName="denied" scadeType="bool" targetName="denied" targetType="kcg_bool"/>
      <Output scadeName="limit" scadeType="int16" targetName="limit" targetType="kcg_int16"/>
    </NoExpNode>
    <NoExpNode headerFile="Countdown_Shunting.h" scadeName="Countdown" targetCycleFct="Countdown_Shunting" targetInitFct="Countdown_reset_Shunting" targetInitializationFct="Countdown_init_Shunting">
      <Input scadeName="duration" scadeType="int32" targetName="duration" targetType="kcg_int32"/>
      <Output inCtx="true" scadeName="expired" scadeType="bool" targetName="expired" targetType="kcg_bool"/>
      <OutCtxType targetName="outC_Countdown_Shunting"/>
    </NoExpNode>
  </Package>
</Model>
