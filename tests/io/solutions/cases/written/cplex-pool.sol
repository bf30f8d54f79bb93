<?xml version = "1.0" encoding="UTF-8" standalone="yes"?>
<CPLEXSolutions version="1.2">
 <CPLEXSolution version="1.2">
  <header
    problemName="mill.lp"
    solutionName="incumbent"
    solutionIndex="-1"
    objectiveValue="32.5"
    solutionTypeValue="3"
    solutionTypeString="primal"
    solutionStatusValue="101"
    solutionStatusString="integer optimal solution"
    solutionMethodString="mip"
    primalFeasible="1"
    dualFeasible="1"
    MIPNodes="0"
    MIPIterations="1"
    writeLevel="1"/>
  <quality
    epInt="1.0000000000000001e-05"
    epRHS="9.9999999999999995e-07"
    maxIntInfeas="0"
    maxPrimalInfeas="0"
    maxX="5"
    maxSlack="1"/>
  <linearConstraints>
   <constraint name="a_row_with_a_long_name" index="0" slack="0"/>
   <constraint name="room" index="1" slack="1"/>
   <constraint name="debt" index="2" slack="0"/>
  </linearConstraints>
  <variables>
   <variable name="B" index="0" value="0"/>
   <variable name="a_name_that_is_too_long_for_its_field" index="1" value="5"/>
   <variable name="twelve_chars" index="2" value="0.5"/>
   <variable name="z" index="3" value="-0.25"/>
  </variables>
 </CPLEXSolution>
 <CPLEXSolution version="1.2">
  <header
    problemName="mill.lp"
    solutionName="p5"
    solutionIndex="0"
    objectiveValue="32.5"
    solutionTypeValue="3"
    solutionTypeString="primal"
    solutionStatusValue="127"
    solutionStatusString="integer feasible solution"
    solutionMethodString="mip"
    primalFeasible="0"
    dualFeasible="0"
    writeLevel="1"/>
  <quality
    epInt="1.0000000000000001e-05"
    epRHS="9.9999999999999995e-07"
    maxIntInfeas="0"
    maxPrimalInfeas="0"
    maxX="5"
    maxSlack="1"/>
  <linearConstraints>
   <constraint name="a_row_with_a_long_name" index="0" slack="0"/>
   <constraint name="room" index="1" slack="1"/>
   <constraint name="debt" index="2" slack="0"/>
  </linearConstraints>
  <variables>
   <variable name="B" index="0" value="0"/>
   <variable name="a_name_that_is_too_long_for_its_field" index="1" value="5"/>
   <variable name="twelve_chars" index="2" value="0.5"/>
   <variable name="z" index="3" value="-0.25"/>
  </variables>
 </CPLEXSolution>
 <CPLEXSolution version="1.2">
  <header
    problemName="mill.lp"
    solutionName="p2"
    solutionIndex="1"
    objectiveValue="31.25"
    solutionTypeValue="3"
    solutionTypeString="primal"
    solutionStatusValue="127"
    solutionStatusString="integer feasible solution"
    solutionMethodString="mip"
    primalFeasible="0"
    dualFeasible="0"
    writeLevel="1"/>
  <quality
    epInt="1.0000000000000001e-05"
    epRHS="9.9999999999999995e-07"
    maxIntInfeas="0"
    maxPrimalInfeas="0"
    maxX="4"
    maxSlack="1.5"/>
  <linearConstraints>
   <constraint name="a_row_with_a_long_name" index="0" slack="0"/>
   <constraint name="room" index="1" slack="1.5"/>
   <constraint name="debt" index="2" slack="0"/>
  </linearConstraints>
  <variables>
   <variable name="B" index="0" value="1"/>
   <variable name="a_name_that_is_too_long_for_its_field" index="1" value="4"/>
   <variable name="twelve_chars" index="2" value="0"/>
   <variable name="z" index="3" value="-0.25"/>
  </variables>
 </CPLEXSolution>
 <CPLEXSolution version="1.2">
  <header
    problemName="mill.lp"
    solutionName="p4"
    solutionIndex="2"
    objectiveValue="0"
    solutionTypeValue="3"
    solutionTypeString="primal"
    solutionStatusValue="127"
    solutionStatusString="integer feasible solution"
    solutionMethodString="mip"
    primalFeasible="0"
    dualFeasible="0"
    writeLevel="1"/>
  <quality
    epInt="1.0000000000000001e-05"
    epRHS="9.9999999999999995e-07"
    maxIntInfeas="0"
    maxPrimalInfeas="0"
    maxX="0"
    maxSlack="11"/>
  <linearConstraints>
   <constraint name="a_row_with_a_long_name" index="0" slack="11"/>
   <constraint name="room" index="1" slack="1.5"/>
   <constraint name="debt" index="2" slack="-1"/>
  </linearConstraints>
  <variables>
   <variable name="B" index="0" value="0"/>
   <variable name="a_name_that_is_too_long_for_its_field" index="1" value="0"/>
   <variable name="twelve_chars" index="2" value="0"/>
   <variable name="z" index="3" value="0"/>
  </variables>
 </CPLEXSolution>
 <CPLEXSolution version="1.2">
  <header
    problemName="mill.lp"
    solutionName="p1"
    solutionIndex="3"
    objectiveValue="0.25"
    solutionTypeValue="3"
    solutionTypeString="primal"
    solutionStatusValue="127"
    solutionStatusString="integer feasible solution"
    solutionMethodString="mip"
    primalFeasible="0"
    dualFeasible="0"
    writeLevel="1"/>
  <quality
    epInt="1.0000000000000001e-05"
    epRHS="9.9999999999999995e-07"
    maxIntInfeas="0"
    maxPrimalInfeas="0"
    maxX="0.25"
    maxSlack="11"/>
  <linearConstraints>
   <constraint name="a_row_with_a_long_name" index="0" slack="11"/>
   <constraint name="room" index="1" slack="1.5"/>
   <constraint name="debt" index="2" slack="0"/>
  </linearConstraints>
  <variables>
   <variable name="B" index="0" value="0"/>
   <variable name="a_name_that_is_too_long_for_its_field" index="1" value="0"/>
   <variable name="twelve_chars" index="2" value="0"/>
   <variable name="z" index="3" value="-0.25"/>
  </variables>
 </CPLEXSolution>
</CPLEXSolutions>
