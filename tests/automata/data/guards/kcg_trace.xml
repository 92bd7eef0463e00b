<Model>
  <RootNode scadeName="Guards" targetCycleFct="Guards" targetInitializationFct="Guards_init">
    <Input scadeName="a" targetName="a"/>
    <Input scadeName="b" targetName="b"/>
    <Input scadeName="c" targetName="c"/>
    <Output scadeName="inB" targetName="inB"/>
    <Automaton scadeName="M" targetStatesType="SSM_ST_M">
      <State scadeName="A" targetName="SSM_st_A_M">
        <Fork priority="3"><Transition kind="strong" scadeDest="C" targetName="SSM_TR_A_C_3_A_M"/></Fork>
        <Fork priority="1"><Transition kind="strong" scadeDest="B" targetName="SSM_TR_A_B_1_A_M"/></Fork>
        <Fork priority="2"><Transition kind="strong" scadeDest="B" targetName="SSM_TR_A_B_2_A_M"/></Fork>
      </State>
      <State scadeName="B" targetName="SSM_st_B_M">
        <Fork priority="2"><Transition kind="weak" scadeDest="C"/></Fork>
        <Fork priority="1"><Transition kind="weak" scadeDest="B"/></Fork>
      </State>
      <State scadeName="C" targetName="SSM_st_C_M">
        <Fork priority="1"><Transition kind="strong" scadeDest="A" targetName="SSM_TR_C_A_1_C_M"/></Fork>
        <Fork priority="2"><Transition kind="weak" scadeDest="A"/></Fork>
        <Fork priority="3"><Transition kind="weak" scadeDest="A"/></Fork>
      </State>
    </Automaton>
    <Automaton scadeName="N" targetStatesType="SSM_ST_N">
      <State scadeName="P" targetName="SSM_st_P_N">
        <Fork priority="2"><Transition kind="strong" scadeDest="Q"/></Fork>
        <Fork priority="1">
          <Fork priority="2"><Transition kind="strong" scadeDest="R"/></Fork>
          <Fork priority="1"><Transition kind="strong" scadeDest="Q"/></Fork>
        </Fork>
      </State>
      <State scadeName="Q" targetName="SSM_st_Q_N">
        <Fork priority="1"><Transition kind="strong" scadeDest="P"/></Fork>
        <Fork priority="2"><Transition kind="strong" scadeDest="Q"/></Fork>
      </State>
      <State scadeName="R" targetName="SSM_st_R_N">
        <Fork priority="1"><Transition kind="strong" scadeDest="P"/></Fork>
        <Fork priority="2"><Transition kind="strong" scadeDest="R"/></Fork>
      </State>
    </Automaton>
    <Automaton scadeName="Gone" targetStatesType="SSM_ST_Gone">
      <State scadeName="X" targetName="SSM_st_X_Gone">
        <Fork priority="1"><Transition kind="strong" scadeDest="X"/></Fork>
      </State>
    </Automaton>
  </RootNode>
</Model>
