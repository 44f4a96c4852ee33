<?xml version='1.0' encoding='UTF-8'?>
<APIBusinessObjects xmlns="http://xmlns.oracle.com/Primavera/P6/V25.12/API/BusinessObjects" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" xsi:schemaLocation="">
  <Currency>
    <DecimalPlaces>2</DecimalPlaces>
    <DecimalSymbol>Period</DecimalSymbol>
    <DigitGroupingSymbol>Comma</DigitGroupingSymbol>
    <ExchangeRate>1</ExchangeRate>
    <Id>CUR</Id>
    <Name>Default Currency</Name>
    <NegativeSymbol>(#1.1)</NegativeSymbol>
    <ObjectId>1</ObjectId>
    <PositiveSymbol>#1.1</PositiveSymbol>
    <Symbol>$</Symbol>
  </Currency>
  <UDFType>
    <DataType>Text</DataType>
    <ObjectId>188743731</ObjectId>
    <SubjectArea>Activity</SubjectArea>
    <Title>Location</Title>
  </UDFType>
  <UDFType>
    <DataType>Text</DataType>
    <ObjectId>188743785</ObjectId>
    <SubjectArea>Activity</SubjectArea>
    <Title>Duration3</Title>
  </UDFType>
  <UDFType>
    <DataType>Cost</DataType>
    <ObjectId>188743787</ObjectId>
    <SubjectArea>Activity</SubjectArea>
    <Title>Cost2</Title>
  </UDFType>
  <UDFType>
    <DataType>Cost</DataType>
    <ObjectId>188743788</ObjectId>
    <SubjectArea>Activity</SubjectArea>
    <Title>Cost3</Title>
  </UDFType>
  <UDFType>
    <DataType>Cost</DataType>
    <ObjectId>188743938</ObjectId>
    <SubjectArea>Activity</SubjectArea>
    <Title>Cost4</Title>
  </UDFType>
  <UDFType>
    <DataType>Cost</DataType>
    <ObjectId>188743939</ObjectId>
    <SubjectArea>Activity</SubjectArea>
    <Title>Cost5</Title>
  </UDFType>
  <UDFType><DataType>Cost</DataType><IsSecureCode>0</IsSecureCode><ObjectId>188743949</ObjectId><SubjectArea>WBS</SubjectArea><Title>Indirect Cost</Title></UDFType>
  <UDFType><DataType>Cost</DataType><IsSecureCode>0</IsSecureCode><ObjectId>188743950</ObjectId><SubjectArea>Activity</SubjectArea><Title>Idle Cost</Title></UDFType>
  <UDFType><DataType>Double</DataType><IsSecureCode>0</IsSecureCode><ObjectId>188743951</ObjectId><SubjectArea>Activity</SubjectArea><Title>Crash Duration</Title></UDFType>
  <UDFType><DataType>Cost</DataType><IsSecureCode>0</IsSecureCode><ObjectId>188743952</ObjectId><SubjectArea>Activity</SubjectArea><Title>Crash Cost</Title></UDFType>
  <UDFType><DataType>Text</DataType><IsSecureCode>0</IsSecureCode><ObjectId>188743960</ObjectId><SubjectArea>Activity</SubjectArea><Title>crewflow</Title></UDFType>
  <Calendar>
    <HoursPerDay>8</HoursPerDay>
    <HoursPerMonth>160</HoursPerMonth>
    <HoursPerWeek>40</HoursPerWeek>
    <HoursPerYear>1920</HoursPerYear>
    <IsDefault>1</IsDefault>
    <IsPersonal>0</IsPersonal>
    <Name>5 days</Name>
    <ObjectId>1</ObjectId>
    <Type>Global</Type>
    <StandardWorkWeek>
      <StandardWorkHours>
        <DayOfWeek>Sunday</DayOfWeek>
      </StandardWorkHours>
      <StandardWorkHours>
        <DayOfWeek>Monday</DayOfWeek>
        <WorkTime>
          <Start>08:00:00</Start>
          <Finish>11:59:00</Finish>
        </WorkTime>
        <WorkTime>
          <Start>13:00:00</Start>
          <Finish>16:59:00</Finish>
        </WorkTime>
      </StandardWorkHours>
      <StandardWorkHours>
        <DayOfWeek>Tuesday</DayOfWeek>
        <WorkTime>
          <Start>08:00:00</Start>
          <Finish>11:59:00</Finish>
        </WorkTime>
        <WorkTime>
          <Start>13:00:00</Start>
          <Finish>16:59:00</Finish>
        </WorkTime>
      </StandardWorkHours>
      <StandardWorkHours>
        <DayOfWeek>Wednesday</DayOfWeek>
        <WorkTime>
          <Start>08:00:00</Start>
          <Finish>11:59:00</Finish>
        </WorkTime>
        <WorkTime>
          <Start>13:00:00</Start>
          <Finish>16:59:00</Finish>
        </WorkTime>
      </StandardWorkHours>
      <StandardWorkHours>
        <DayOfWeek>Thursday</DayOfWeek>
        <WorkTime>
          <Start>08:00:00</Start>
          <Finish>11:59:00</Finish>
        </WorkTime>
        <WorkTime>
          <Start>13:00:00</Start>
          <Finish>16:59:00</Finish>
        </WorkTime>
      </StandardWorkHours>
      <StandardWorkHours>
        <DayOfWeek>Friday</DayOfWeek>
        <WorkTime>
          <Start>08:00:00</Start>
          <Finish>11:59:00</Finish>
        </WorkTime>
        <WorkTime>
          <Start>13:00:00</Start>
          <Finish>16:59:00</Finish>
        </WorkTime>
      </StandardWorkHours>
      <StandardWorkHours>
        <DayOfWeek>Saturday</DayOfWeek>
      </StandardWorkHours>
    </StandardWorkWeek>
    <HolidayOrExceptions/>
  </Calendar>
  <Calendar>
    <HoursPerDay>8</HoursPerDay>
    <HoursPerMonth>160</HoursPerMonth>
    <HoursPerWeek>40</HoursPerWeek>
    <HoursPerYear>1920</HoursPerYear>
    <IsDefault>0</IsDefault>
    <IsPersonal>0</IsPersonal>
    <Name>7 days</Name>
    <ObjectId>2</ObjectId>
    <Type>Global</Type>
    <StandardWorkWeek>
      <StandardWorkHours>
        <DayOfWeek>Sunday</DayOfWeek>
        <WorkTime>
          <Start>08:00:00</Start>
          <Finish>11:59:00</Finish>
        </WorkTime>
        <WorkTime>
          <Start>13:00:00</Start>
          <Finish>16:59:00</Finish>
        </WorkTime>
      </StandardWorkHours>
      <StandardWorkHours>
        <DayOfWeek>Monday</DayOfWeek>
        <WorkTime>
          <Start>08:00:00</Start>
          <Finish>11:59:00</Finish>
        </WorkTime>
        <WorkTime>
          <Start>13:00:00</Start>
          <Finish>16:59:00</Finish>
        </WorkTime>
      </StandardWorkHours>
      <StandardWorkHours>
        <DayOfWeek>Tuesday</DayOfWeek>
        <WorkTime>
          <Start>08:00:00</Start>
          <Finish>11:59:00</Finish>
        </WorkTime>
        <WorkTime>
          <Start>13:00:00</Start>
          <Finish>16:59:00</Finish>
        </WorkTime>
      </StandardWorkHours>
      <StandardWorkHours>
        <DayOfWeek>Wednesday</DayOfWeek>
        <WorkTime>
          <Start>08:00:00</Start>
          <Finish>11:59:00</Finish>
        </WorkTime>
        <WorkTime>
          <Start>13:00:00</Start>
          <Finish>16:59:00</Finish>
        </WorkTime>
      </StandardWorkHours>
      <StandardWorkHours>
        <DayOfWeek>Thursday</DayOfWeek>
        <WorkTime>
          <Start>08:00:00</Start>
          <Finish>11:59:00</Finish>
        </WorkTime>
        <WorkTime>
          <Start>13:00:00</Start>
          <Finish>16:59:00</Finish>
        </WorkTime>
      </StandardWorkHours>
      <StandardWorkHours>
        <DayOfWeek>Friday</DayOfWeek>
        <WorkTime>
          <Start>08:00:00</Start>
          <Finish>11:59:00</Finish>
        </WorkTime>
        <WorkTime>
          <Start>13:00:00</Start>
          <Finish>16:59:00</Finish>
        </WorkTime>
      </StandardWorkHours>
      <StandardWorkHours>
        <DayOfWeek>Saturday</DayOfWeek>
        <WorkTime>
          <Start>08:00:00</Start>
          <Finish>11:59:00</Finish>
        </WorkTime>
        <WorkTime>
          <Start>13:00:00</Start>
          <Finish>16:59:00</Finish>
        </WorkTime>
      </StandardWorkHours>
    </StandardWorkWeek>
    <HolidayOrExceptions/>
  </Calendar>
  <Project>
    <ActivityDefaultActivityType>Task Dependent</ActivityDefaultActivityType>
    <ActivityDefaultCalendarObjectId>1</ActivityDefaultCalendarObjectId>
    <ActivityDefaultDurationType>Fixed Duration and Units</ActivityDefaultDurationType>
    <ActivityDefaultPercentCompleteType>Duration</ActivityDefaultPercentCompleteType>
    <ActivityDefaultPricePerUnit>0</ActivityDefaultPricePerUnit>
    <ActivityIdBasedOnSelectedActivity>1</ActivityIdBasedOnSelectedActivity>
    <ActivityIdIncrement>10</ActivityIdIncrement>
    <ActivityIdPrefix>A</ActivityIdPrefix>
    <ActivityIdSuffix>1000</ActivityIdSuffix>
    <ActivityPercentCompleteBasedOnActivitySteps>0</ActivityPercentCompleteBasedOnActivitySteps>
    <AddActualToRemaining>0</AddActualToRemaining>
    <AllowNegativeActualUnitsFlag>0</AllowNegativeActualUnitsFlag>
    <AssignmentDefaultDrivingFlag>1</AssignmentDefaultDrivingFlag>
    <AssignmentDefaultRateType>Price / Unit</AssignmentDefaultRateType>
    <CheckOutStatus>0</CheckOutStatus>
    <CostQuantityRecalculateFlag>0</CostQuantityRecalculateFlag>
    <CriticalActivityFloatLimit>0</CriticalActivityFloatLimit>
    <CriticalActivityPathType>Critical Float</CriticalActivityPathType>
    <DataDate>2027-03-01T08:00:00</DataDate>
    <DefaultPriceTimeUnits>Hour</DefaultPriceTimeUnits>
    <DiscountApplicationPeriod>Month</DiscountApplicationPeriod>
    <EarnedValueComputeType>Activity Percent Complete</EarnedValueComputeType>
    <EarnedValueETCComputeType>ETC = Remaining Cost for Activity</EarnedValueETCComputeType>
    <EarnedValueETCUserValue>0.88</EarnedValueETCUserValue>
    <EarnedValueUserPercent>0.06</EarnedValueUserPercent>
    <EnablePublication>0</EnablePublication>
    <EnableSummarization>0</EnableSummarization>
    <FinishDate>2027-03-31T17:00:00</FinishDate>
    <FiscalYearStartMonth>1</FiscalYearStartMonth>
    <Id>Estate</Id>
    <LevelingPriority>10</LevelingPriority>
    <LinkActualToActualThisPeriod>1</LinkActualToActualThisPeriod>
    <LinkPercentCompleteWithActual>1</LinkPercentCompleteWithActual>
    <LinkPlannedAndAtCompletionFlag>1</LinkPlannedAndAtCompletionFlag>
    <Name>Estate</Name>
    <ObjectId>1</ObjectId>
    <PlannedStartDate>2027-03-01T08:00:00</PlannedStartDate>
    <PrimaryResourcesCanMarkActivitiesAsCompleted>1</PrimaryResourcesCanMarkActivitiesAsCompleted>
    <RelationshipLagCalendar>Successor Activity Calendar</RelationshipLagCalendar>
    <ResetPlannedToRemainingFlag>0</ResetPlannedToRemainingFlag>
    <ResourceCanBeAssignedToSameActivityMoreThanOnce>1</ResourceCanBeAssignedToSameActivityMoreThanOnce>
    <ResourcesCanAssignThemselvesToActivities>1</ResourcesCanAssignThemselvesToActivities>
    <ResourcesCanEditAssignmentPercentComplete>0</ResourcesCanEditAssignmentPercentComplete>
    <ResourcesCanMarkAssignmentAsCompleted>0</ResourcesCanMarkAssignmentAsCompleted>
    <ResourcesCanViewInactiveActivities>0</ResourcesCanViewInactiveActivities>
    <RiskLevel>Medium</RiskLevel>
    <StartDate>2027-03-01T08:00:00</StartDate>
    <Status>Active</Status>
    <StrategicPriority>500</StrategicPriority>
    <SummarizeToWBSLevel>2</SummarizeToWBSLevel>
    <SummaryLevel>Assignment Level</SummaryLevel>
    <UseProjectBaselineForEarnedValue>1</UseProjectBaselineForEarnedValue>
    <WBSCodeSeparator>.</WBSCodeSeparator>
    <WBS>
      <Code>1</Code>
      <Name>House 1</Name>
      <ObjectId>1</ObjectId>
      <ProjectObjectId>1</ProjectObjectId>
      <SequenceNumber>0</SequenceNumber>
      <Status>Active</Status>
    <UDF><TypeObjectId>188743949</TypeObjectId><CostValue>500</CostValue></UDF></WBS>
    <WBS>
      <Code>2</Code>
      <Name>House 2</Name>
      <ObjectId>5</ObjectId>
      <ProjectObjectId>1</ProjectObjectId>
      <SequenceNumber>1</SequenceNumber>
      <Status>Active</Status>
    </WBS>
    <WBS>
      <Code>3</Code>
      <Name>House 3</Name>
      <ObjectId>9</ObjectId>
      <ProjectObjectId>1</ProjectObjectId>
      <SequenceNumber>2</SequenceNumber>
      <Status>Active</Status>
    </WBS>
    <Activity>
      <ActualDuration>0</ActualDuration>
      <ActualLaborUnits>0</ActualLaborUnits>
      <ActualNonLaborUnits>0</ActualNonLaborUnits>
      <AtCompletionDuration>112</AtCompletionDuration>
      <AutoComputeActuals>1</AutoComputeActuals>
      <CalendarObjectId>1</CalendarObjectId>
      <DurationType>Fixed Duration and Units/Time</DurationType>
      <FinishDate>2027-03-22T17:00:00</FinishDate>
      <Id>A0002</Id>
      <LevelingPriority>Normal</LevelingPriority>
      <Name>Dig</Name>
      <ObjectId>2</ObjectId>
      <PercentCompleteType>Duration</PercentCompleteType>
      <PlannedDuration>112</PlannedDuration>
      <PlannedFinishDate>2027-03-22T17:00:00</PlannedFinishDate>
      <PlannedLaborUnits>0</PlannedLaborUnits>
      <PlannedNonLaborUnits>0</PlannedNonLaborUnits>
      <PlannedStartDate>2027-03-03T08:00:00</PlannedStartDate>
      <PrimaryConstraintDate>2027-03-03T08:00:00</PrimaryConstraintDate><PrimaryConstraintType>Start On or After</PrimaryConstraintType><ProjectObjectId>1</ProjectObjectId>
      <RemainingDuration>112</RemainingDuration>
      <RemainingEarlyFinishDate>2027-03-22T17:00:00</RemainingEarlyFinishDate>
      <RemainingEarlyStartDate>2027-03-03T08:00:00</RemainingEarlyStartDate>
      <RemainingLaborCost>0</RemainingLaborCost>
      <RemainingLaborUnits>0</RemainingLaborUnits>
      <RemainingNonLaborCost>0</RemainingNonLaborCost>
      <RemainingNonLaborUnits>0</RemainingNonLaborUnits>
      <StartDate>2027-03-03T08:00:00</StartDate>
      <Status>Not Started</Status>
      <Type>Task Dependent</Type>
      <WBSObjectId>1</WBSObjectId>
    <UDF><TypeObjectId>188743960</TypeObjectId><TextValue>v=1; turn=3; teams=2; order=free; after=A0010; hold=2027-03-03T08:00; was=2027-03-02T08:00</TextValue></UDF></Activity>
    <Activity>
      <ActualDuration>0</ActualDuration>
      <ActualLaborUnits>0</ActualLaborUnits>
      <ActualNonLaborUnits>0</ActualNonLaborUnits>
      <AtCompletionDuration>24</AtCompletionDuration>
      <AutoComputeActuals>1</AutoComputeActuals>
      <CalendarObjectId>1</CalendarObjectId>
      <DurationType>Fixed Duration and Units/Time</DurationType>
      <FinishDate>2027-03-25T17:00:00</FinishDate>
      <Id>A0003</Id>
      <LevelingPriority>Normal</LevelingPriority>
      <Name>Build</Name>
      <ObjectId>3</ObjectId>
      <PercentCompleteType>Duration</PercentCompleteType>
      <PlannedDuration>24</PlannedDuration>
      <PlannedFinishDate>2027-03-25T17:00:00</PlannedFinishDate>
      <PlannedLaborUnits>0</PlannedLaborUnits>
      <PlannedNonLaborUnits>0</PlannedNonLaborUnits>
      <PlannedStartDate>2027-03-23T08:00:00</PlannedStartDate>
      <ProjectObjectId>1</ProjectObjectId>
      <RemainingDuration>24</RemainingDuration>
      <RemainingEarlyFinishDate>2027-03-25T17:00:00</RemainingEarlyFinishDate>
      <RemainingEarlyStartDate>2027-03-23T08:00:00</RemainingEarlyStartDate>
      <RemainingLaborCost>0</RemainingLaborCost>
      <RemainingLaborUnits>0</RemainingLaborUnits>
      <RemainingNonLaborCost>0</RemainingNonLaborCost>
      <RemainingNonLaborUnits>0</RemainingNonLaborUnits>
      <StartDate>2027-03-23T08:00:00</StartDate>
      <Status>Not Started</Status>
      <Type>Task Dependent</Type>
      <WBSObjectId>1</WBSObjectId>
    <UDF><TypeObjectId>188743950</TypeObjectId><CostValue>600</CostValue></UDF><UDF><TypeObjectId>188743960</TypeObjectId><TextValue>v=1; turn=3; teams=1; order=free; after=A0007</TextValue></UDF></Activity>
    <Activity>
      <ActualDuration>0</ActualDuration>
      <ActualLaborUnits>0</ActualLaborUnits>
      <ActualNonLaborUnits>0</ActualNonLaborUnits>
      <AtCompletionDuration>8</AtCompletionDuration>
      <AutoComputeActuals>1</AutoComputeActuals>
      <CalendarObjectId>1</CalendarObjectId>
      <DurationType>Fixed Duration and Units/Time</DurationType>
      <FinishDate>2027-03-31T17:00:00</FinishDate>
      <Id>A0004</Id>
      <LevelingPriority>Normal</LevelingPriority>
      <Name>Paint</Name>
      <ObjectId>4</ObjectId>
      <PercentCompleteType>Duration</PercentCompleteType>
      <PlannedDuration>8</PlannedDuration>
      <PlannedFinishDate>2027-03-31T17:00:00</PlannedFinishDate>
      <PlannedLaborUnits>0</PlannedLaborUnits>
      <PlannedNonLaborUnits>0</PlannedNonLaborUnits>
      <PlannedStartDate>2027-03-31T08:00:00</PlannedStartDate>
      <ProjectObjectId>1</ProjectObjectId>
      <RemainingDuration>8</RemainingDuration>
      <RemainingEarlyFinishDate>2027-03-31T17:00:00</RemainingEarlyFinishDate>
      <RemainingEarlyStartDate>2027-03-31T08:00:00</RemainingEarlyStartDate>
      <RemainingLaborCost>0</RemainingLaborCost>
      <RemainingLaborUnits>0</RemainingLaborUnits>
      <RemainingNonLaborCost>0</RemainingNonLaborCost>
      <RemainingNonLaborUnits>0</RemainingNonLaborUnits>
      <StartDate>2027-03-31T08:00:00</StartDate>
      <Status>Not Started</Status>
      <Type>Task Dependent</Type>
      <WBSObjectId>1</WBSObjectId>
    <UDF><TypeObjectId>188743960</TypeObjectId><TextValue>v=1; turn=3; teams=1; order=free; after=A0008</TextValue></UDF></Activity>
    <Activity>
      <ActualDuration>0</ActualDuration>
      <ActualLaborUnits>0</ActualLaborUnits>
      <ActualNonLaborUnits>0</ActualNonLaborUnits>
      <AtCompletionDuration>32</AtCompletionDuration>
      <AutoComputeActuals>1</AutoComputeActuals>
      <CalendarObjectId>1</CalendarObjectId>
      <DurationType>Fixed Duration and Units/Time</DurationType>
      <FinishDate>2027-03-05T17:00:00</FinishDate>
      <Id>A0006</Id>
      <LevelingPriority>Normal</LevelingPriority>
      <Name>Dig</Name>
      <ObjectId>6</ObjectId>
      <PercentCompleteType>Duration</PercentCompleteType>
      <PlannedDuration>32</PlannedDuration>
      <PlannedFinishDate>2027-03-05T17:00:00</PlannedFinishDate>
      <PlannedLaborUnits>0</PlannedLaborUnits>
      <PlannedNonLaborUnits>0</PlannedNonLaborUnits>
      <PlannedStartDate>2027-03-02T08:00:00</PlannedStartDate>
      <PrimaryConstraintDate>2027-03-02T08:00:00</PrimaryConstraintDate><PrimaryConstraintType>Start On or After</PrimaryConstraintType><ProjectObjectId>1</ProjectObjectId>
      <RemainingDuration>32</RemainingDuration>
      <RemainingEarlyFinishDate>2027-03-05T17:00:00</RemainingEarlyFinishDate>
      <RemainingEarlyStartDate>2027-03-02T08:00:00</RemainingEarlyStartDate>
      <RemainingLaborCost>0</RemainingLaborCost>
      <RemainingLaborUnits>0</RemainingLaborUnits>
      <RemainingNonLaborCost>0</RemainingNonLaborCost>
      <RemainingNonLaborUnits>0</RemainingNonLaborUnits>
      <StartDate>2027-03-02T08:00:00</StartDate>
      <Status>Not Started</Status>
      <Type>Task Dependent</Type>
      <WBSObjectId>5</WBSObjectId>
    <UDF><TypeObjectId>188743960</TypeObjectId><TextValue>v=1; turn=2; teams=2; order=free</TextValue></UDF></Activity>
    <Activity>
      <ActualDuration>0</ActualDuration>
      <ActualLaborUnits>0</ActualLaborUnits>
      <ActualNonLaborUnits>0</ActualNonLaborUnits>
      <AtCompletionDuration>32</AtCompletionDuration>
      <AutoComputeActuals>1</AutoComputeActuals>
      <CalendarObjectId>1</CalendarObjectId>
      <DurationType>Fixed Duration and Units/Time</DurationType>
      <FinishDate>2027-03-22T17:00:00</FinishDate>
      <Id>A0007</Id>
      <LevelingPriority>Normal</LevelingPriority>
      <Name>Build</Name>
      <ObjectId>7</ObjectId>
      <PercentCompleteType>Duration</PercentCompleteType>
      <PlannedDuration>32</PlannedDuration>
      <PlannedFinishDate>2027-03-22T17:00:00</PlannedFinishDate>
      <PlannedLaborUnits>0</PlannedLaborUnits>
      <PlannedNonLaborUnits>0</PlannedNonLaborUnits>
      <PlannedStartDate>2027-03-17T08:00:00</PlannedStartDate>
      <ProjectObjectId>1</ProjectObjectId>
      <RemainingDuration>32</RemainingDuration>
      <RemainingEarlyFinishDate>2027-03-22T17:00:00</RemainingEarlyFinishDate>
      <RemainingEarlyStartDate>2027-03-17T08:00:00</RemainingEarlyStartDate>
      <RemainingLaborCost>0</RemainingLaborCost>
      <RemainingLaborUnits>0</RemainingLaborUnits>
      <RemainingNonLaborCost>0</RemainingNonLaborCost>
      <RemainingNonLaborUnits>0</RemainingNonLaborUnits>
      <StartDate>2027-03-17T08:00:00</StartDate>
      <Status>Not Started</Status>
      <Type>Task Dependent</Type>
      <WBSObjectId>5</WBSObjectId>
    <UDF><TypeObjectId>188743960</TypeObjectId><TextValue>v=1; turn=2; teams=1; order=free; after=A0011</TextValue></UDF></Activity>
    <Activity>
      <ActualDuration>0</ActualDuration>
      <ActualLaborUnits>0</ActualLaborUnits>
      <ActualNonLaborUnits>0</ActualNonLaborUnits>
      <AtCompletionDuration>32</AtCompletionDuration>
      <AutoComputeActuals>1</AutoComputeActuals>
      <CalendarObjectId>1</CalendarObjectId>
      <DurationType>Fixed Duration and Units/Time</DurationType>
      <FinishDate>2027-03-30T17:00:00</FinishDate>
      <Id>A0008</Id>
      <LevelingPriority>Normal</LevelingPriority>
      <Name>Paint</Name>
      <ObjectId>8</ObjectId>
      <PercentCompleteType>Duration</PercentCompleteType>
      <PlannedDuration>32</PlannedDuration>
      <PlannedFinishDate>2027-03-30T17:00:00</PlannedFinishDate>
      <PlannedLaborUnits>0</PlannedLaborUnits>
      <PlannedNonLaborUnits>0</PlannedNonLaborUnits>
      <PlannedStartDate>2027-03-25T08:00:00</PlannedStartDate>
      <ProjectObjectId>1</ProjectObjectId>
      <RemainingDuration>32</RemainingDuration>
      <RemainingEarlyFinishDate>2027-03-30T17:00:00</RemainingEarlyFinishDate>
      <RemainingEarlyStartDate>2027-03-25T08:00:00</RemainingEarlyStartDate>
      <RemainingLaborCost>0</RemainingLaborCost>
      <RemainingLaborUnits>0</RemainingLaborUnits>
      <RemainingNonLaborCost>0</RemainingNonLaborCost>
      <RemainingNonLaborUnits>0</RemainingNonLaborUnits>
      <StartDate>2027-03-25T08:00:00</StartDate>
      <Status>Not Started</Status>
      <Type>Task Dependent</Type>
      <WBSObjectId>5</WBSObjectId>
    <UDF><TypeObjectId>188743960</TypeObjectId><TextValue>v=1; turn=2; teams=1; order=free; after=A0012</TextValue></UDF></Activity>
    <Activity>
      <ActualDuration>0</ActualDuration>
      <ActualLaborUnits>0</ActualLaborUnits>
      <ActualNonLaborUnits>0</ActualNonLaborUnits>
      <AtCompletionDuration>8</AtCompletionDuration>
      <AutoComputeActuals>1</AutoComputeActuals>
      <CalendarObjectId>1</CalendarObjectId>
      <DurationType>Fixed Duration and Units/Time</DurationType>
      <FinishDate>2027-03-02T17:00:00</FinishDate>
      <Id>A0010</Id>
      <LevelingPriority>Normal</LevelingPriority>
      <Name>Dig</Name>
      <ObjectId>10</ObjectId>
      <PercentCompleteType>Duration</PercentCompleteType>
      <PlannedDuration>8</PlannedDuration>
      <PlannedFinishDate>2027-03-02T17:00:00</PlannedFinishDate>
      <PlannedLaborUnits>0</PlannedLaborUnits>
      <PlannedNonLaborUnits>0</PlannedNonLaborUnits>
      <PlannedStartDate>2027-03-02T08:00:00</PlannedStartDate>
      <PrimaryConstraintDate>2027-03-02T08:00:00</PrimaryConstraintDate><PrimaryConstraintType>Start On or After</PrimaryConstraintType><ProjectObjectId>1</ProjectObjectId>
      <RemainingDuration>8</RemainingDuration>
      <RemainingEarlyFinishDate>2027-03-02T17:00:00</RemainingEarlyFinishDate>
      <RemainingEarlyStartDate>2027-03-02T08:00:00</RemainingEarlyStartDate>
      <RemainingLaborCost>0</RemainingLaborCost>
      <RemainingLaborUnits>0</RemainingLaborUnits>
      <RemainingNonLaborCost>0</RemainingNonLaborCost>
      <RemainingNonLaborUnits>0</RemainingNonLaborUnits>
      <StartDate>2027-03-02T08:00:00</StartDate>
      <Status>Not Started</Status>
      <Type>Task Dependent</Type>
      <WBSObjectId>9</WBSObjectId>
    <UDF><TypeObjectId>188743960</TypeObjectId><TextValue>v=1; turn=1; teams=2; order=free</TextValue></UDF></Activity>
    <Activity>
      <ActualDuration>0</ActualDuration>
      <ActualLaborUnits>0</ActualLaborUnits>
      <ActualNonLaborUnits>0</ActualNonLaborUnits>
      <AtCompletionDuration>24</AtCompletionDuration>
      <AutoComputeActuals>1</AutoComputeActuals>
      <CalendarObjectId>1</CalendarObjectId>
      <DurationType>Fixed Duration and Units/Time</DurationType>
      <FinishDate>2027-03-16T17:00:00</FinishDate>
      <Id>A0011</Id>
      <LevelingPriority>Normal</LevelingPriority>
      <Name>Build</Name>
      <ObjectId>11</ObjectId>
      <PercentCompleteType>Duration</PercentCompleteType>
      <PlannedDuration>24</PlannedDuration>
      <PlannedFinishDate>2027-03-16T17:00:00</PlannedFinishDate>
      <PlannedLaborUnits>0</PlannedLaborUnits>
      <PlannedNonLaborUnits>0</PlannedNonLaborUnits>
      <PlannedStartDate>2027-03-12T08:00:00</PlannedStartDate>
      <PrimaryConstraintDate>2027-03-12T08:00:00</PrimaryConstraintDate><PrimaryConstraintType>Start On or After</PrimaryConstraintType><ProjectObjectId>1</ProjectObjectId>
      <RemainingDuration>24</RemainingDuration>
      <RemainingEarlyFinishDate>2027-03-16T17:00:00</RemainingEarlyFinishDate>
      <RemainingEarlyStartDate>2027-03-12T08:00:00</RemainingEarlyStartDate>
      <RemainingLaborCost>0</RemainingLaborCost>
      <RemainingLaborUnits>0</RemainingLaborUnits>
      <RemainingNonLaborCost>0</RemainingNonLaborCost>
      <RemainingNonLaborUnits>0</RemainingNonLaborUnits>
      <StartDate>2027-03-12T08:00:00</StartDate>
      <Status>Not Started</Status>
      <Type>Task Dependent</Type>
      <WBSObjectId>9</WBSObjectId>
    <UDF><TypeObjectId>188743960</TypeObjectId><TextValue>v=1; turn=1; teams=1; order=free; hold=2027-03-12T08:00; was=2027-03-03T08:00</TextValue></UDF></Activity>
    <Activity>
      <ActualDuration>0</ActualDuration>
      <ActualLaborUnits>0</ActualLaborUnits>
      <ActualNonLaborUnits>0</ActualNonLaborUnits>
      <AtCompletionDuration>48</AtCompletionDuration>
      <AutoComputeActuals>1</AutoComputeActuals>
      <CalendarObjectId>1</CalendarObjectId>
      <DurationType>Fixed Duration and Units/Time</DurationType>
      <FinishDate>2027-03-24T17:00:00</FinishDate>
      <Id>A0012</Id>
      <LevelingPriority>Normal</LevelingPriority>
      <Name>Paint</Name>
      <ObjectId>12</ObjectId>
      <PercentCompleteType>Duration</PercentCompleteType>
      <PlannedDuration>48</PlannedDuration>
      <PlannedFinishDate>2027-03-24T17:00:00</PlannedFinishDate>
      <PlannedLaborUnits>0</PlannedLaborUnits>
      <PlannedNonLaborUnits>0</PlannedNonLaborUnits>
      <PlannedStartDate>2027-03-17T08:00:00</PlannedStartDate>
      <ProjectObjectId>1</ProjectObjectId>
      <RemainingDuration>48</RemainingDuration>
      <RemainingEarlyFinishDate>2027-03-24T17:00:00</RemainingEarlyFinishDate>
      <RemainingEarlyStartDate>2027-03-17T08:00:00</RemainingEarlyStartDate>
      <RemainingLaborCost>0</RemainingLaborCost>
      <RemainingLaborUnits>0</RemainingLaborUnits>
      <RemainingNonLaborCost>0</RemainingNonLaborCost>
      <RemainingNonLaborUnits>0</RemainingNonLaborUnits>
      <StartDate>2027-03-17T08:00:00</StartDate>
      <Status>Not Started</Status>
      <Type>Task Dependent</Type>
      <WBSObjectId>9</WBSObjectId>
    <UDF><TypeObjectId>188743951</TypeObjectId><DoubleValue>6</DoubleValue></UDF><UDF><TypeObjectId>188743952</TypeObjectId><CostValue>990</CostValue></UDF><UDF><TypeObjectId>188743960</TypeObjectId><TextValue>v=1; turn=1; teams=1; order=free; normal=4320/900.0; now=2880</TextValue></UDF></Activity>
    <Activity>
      <ActualDuration>0</ActualDuration>
      <ActualLaborUnits>0</ActualLaborUnits>
      <ActualNonLaborUnits>0</ActualNonLaborUnits>
      <AtCompletionDuration>0</AtCompletionDuration>
      <AutoComputeActuals>1</AutoComputeActuals>
      <CalendarObjectId>1</CalendarObjectId>
      <DurationType>Fixed Duration and Units/Time</DurationType>
      <FinishDate>2027-03-31T17:00:00</FinishDate>
      <Id>A0013</Id>
      <LevelingPriority>Normal</LevelingPriority>
      <Name>Handover</Name>
      <ObjectId>13</ObjectId>
      <PercentCompleteType>Duration</PercentCompleteType>
      <PlannedDuration>0</PlannedDuration>
      <PlannedFinishDate>2027-03-31T17:00:00</PlannedFinishDate>
      <PlannedLaborUnits>0</PlannedLaborUnits>
      <PlannedNonLaborUnits>0</PlannedNonLaborUnits>
      <PlannedStartDate>2027-03-31T17:00:00</PlannedStartDate>
      <ProjectObjectId>1</ProjectObjectId>
      <RemainingDuration>0</RemainingDuration>
      <RemainingEarlyFinishDate>2027-03-31T17:00:00</RemainingEarlyFinishDate>
      <RemainingEarlyStartDate>2027-03-31T17:00:00</RemainingEarlyStartDate>
      <RemainingLaborCost>0</RemainingLaborCost>
      <RemainingLaborUnits>0</RemainingLaborUnits>
      <RemainingNonLaborCost>0</RemainingNonLaborCost>
      <RemainingNonLaborUnits>0</RemainingNonLaborUnits>
      <StartDate>2027-03-31T17:00:00</StartDate>
      <Status>Not Started</Status>
      <Type>Finish Milestone</Type>
    <UDF><TypeObjectId>188743960</TypeObjectId><TextValue>v=1; logic=A0004,A0008</TextValue></UDF></Activity>
    <ActivityExpense><AccrualType>Uniform Over Activity</AccrualType><ActivityObjectId>2</ActivityObjectId><ActualCost>0</ActualCost><AtCompletionCost>900</AtCompletionCost><ExpenseItem>Direct cost</ExpenseItem><ObjectId>188743940</ObjectId><PlannedCost>900</PlannedCost><PlannedUnits>1</PlannedUnits><PricePerUnit>900</PricePerUnit><ProjectObjectId>1</ProjectObjectId><RemainingCost>900</RemainingCost><RemainingUnits>1</RemainingUnits></ActivityExpense><ActivityExpense><AccrualType>Uniform Over Activity</AccrualType><ActivityObjectId>3</ActivityObjectId><ActualCost>0</ActualCost><AtCompletionCost>900</AtCompletionCost><ExpenseItem>Direct cost</ExpenseItem><ObjectId>188743941</ObjectId><PlannedCost>900</PlannedCost><PlannedUnits>1</PlannedUnits><PricePerUnit>900</PricePerUnit><ProjectObjectId>1</ProjectObjectId><RemainingCost>900</RemainingCost><RemainingUnits>1</RemainingUnits></ActivityExpense><ActivityExpense><AccrualType>Uniform Over Activity</AccrualType><ActivityObjectId>4</ActivityObjectId><ActualCost>0</ActualCost><AtCompletionCost>900</AtCompletionCost><ExpenseItem>Direct cost</ExpenseItem><ObjectId>188743942</ObjectId><PlannedCost>900</PlannedCost><PlannedUnits>1</PlannedUnits><PricePerUnit>900</PricePerUnit><ProjectObjectId>1</ProjectObjectId><RemainingCost>900</RemainingCost><RemainingUnits>1</RemainingUnits></ActivityExpense><ActivityExpense><AccrualType>Uniform Over Activity</AccrualType><ActivityObjectId>6</ActivityObjectId><ActualCost>0</ActualCost><AtCompletionCost>900</AtCompletionCost><ExpenseItem>Direct cost</ExpenseItem><ObjectId>188743943</ObjectId><PlannedCost>900</PlannedCost><PlannedUnits>1</PlannedUnits><PricePerUnit>900</PricePerUnit><ProjectObjectId>1</ProjectObjectId><RemainingCost>900</RemainingCost><RemainingUnits>1</RemainingUnits></ActivityExpense><ActivityExpense><AccrualType>Uniform Over Activity</AccrualType><ActivityObjectId>7</ActivityObjectId><ActualCost>0</ActualCost><AtCompletionCost>900</AtCompletionCost><ExpenseItem>Direct cost</ExpenseItem><ObjectId>188743944</ObjectId><PlannedCost>900</PlannedCost><PlannedUnits>1</PlannedUnits><PricePerUnit>900</PricePerUnit><ProjectObjectId>1</ProjectObjectId><RemainingCost>900</RemainingCost><RemainingUnits>1</RemainingUnits></ActivityExpense><ActivityExpense><AccrualType>Uniform Over Activity</AccrualType><ActivityObjectId>8</ActivityObjectId><ActualCost>0</ActualCost><AtCompletionCost>900</AtCompletionCost><ExpenseItem>Direct cost</ExpenseItem><ObjectId>188743945</ObjectId><PlannedCost>900</PlannedCost><PlannedUnits>1</PlannedUnits><PricePerUnit>900</PricePerUnit><ProjectObjectId>1</ProjectObjectId><RemainingCost>900</RemainingCost><RemainingUnits>1</RemainingUnits></ActivityExpense><ActivityExpense><AccrualType>Uniform Over Activity</AccrualType><ActivityObjectId>10</ActivityObjectId><ActualCost>0</ActualCost><AtCompletionCost>900</AtCompletionCost><ExpenseItem>Direct cost</ExpenseItem><ObjectId>188743946</ObjectId><PlannedCost>900</PlannedCost><PlannedUnits>1</PlannedUnits><PricePerUnit>900</PricePerUnit><ProjectObjectId>1</ProjectObjectId><RemainingCost>900</RemainingCost><RemainingUnits>1</RemainingUnits></ActivityExpense><ActivityExpense><AccrualType>Uniform Over Activity</AccrualType><ActivityObjectId>11</ActivityObjectId><ActualCost>0</ActualCost><AtCompletionCost>900</AtCompletionCost><ExpenseItem>Direct cost</ExpenseItem><ObjectId>188743947</ObjectId><PlannedCost>900</PlannedCost><PlannedUnits>1</PlannedUnits><PricePerUnit>900</PricePerUnit><ProjectObjectId>1</ProjectObjectId><RemainingCost>900</RemainingCost><RemainingUnits>1</RemainingUnits></ActivityExpense><ActivityExpense><AccrualType>Uniform Over Activity</AccrualType><ActivityObjectId>12</ActivityObjectId><ActualCost>0</ActualCost><AtCompletionCost>900</AtCompletionCost><ExpenseItem>Direct cost</ExpenseItem><ObjectId>188743948</ObjectId><PlannedCost>900</PlannedCost><PlannedUnits>1</PlannedUnits><PricePerUnit>900</PricePerUnit><ProjectObjectId>1</ProjectObjectId><RemainingCost>900</RemainingCost><RemainingUnits>1</RemainingUnits></ActivityExpense><ActivityExpense><AccrualType>Uniform Over Activity</AccrualType><ActivityObjectId>12</ActivityObjectId><ActualCost>0</ActualCost><AtCompletionCost>90</AtCompletionCost><ExpenseItem>Adjustment by crewflow</ExpenseItem><ObjectId>188743961</ObjectId><PlannedCost>90</PlannedCost><PlannedUnits>1</PlannedUnits><PricePerUnit>90</PricePerUnit><ProjectObjectId>1</ProjectObjectId><RemainingCost>90</RemainingCost><RemainingUnits>1</RemainingUnits></ActivityExpense><Relationship>
      <Lag>0</Lag>
      <ObjectId>1</ObjectId>
      <PredecessorActivityObjectId>2</PredecessorActivityObjectId>
      <PredecessorProjectObjectId>1</PredecessorProjectObjectId>
      <SuccessorActivityObjectId>3</SuccessorActivityObjectId>
      <SuccessorProjectObjectId>1</SuccessorProjectObjectId>
      <Type>Finish to Start</Type>
    </Relationship>
    <Relationship>
      <Lag>0</Lag>
      <ObjectId>2</ObjectId>
      <PredecessorActivityObjectId>3</PredecessorActivityObjectId>
      <PredecessorProjectObjectId>1</PredecessorProjectObjectId>
      <SuccessorActivityObjectId>4</SuccessorActivityObjectId>
      <SuccessorProjectObjectId>1</SuccessorProjectObjectId>
      <Type>Finish to Start</Type>
    </Relationship>
    <Relationship>
      <Lag>0</Lag>
      <ObjectId>4</ObjectId>
      <PredecessorActivityObjectId>6</PredecessorActivityObjectId>
      <PredecessorProjectObjectId>1</PredecessorProjectObjectId>
      <SuccessorActivityObjectId>7</SuccessorActivityObjectId>
      <SuccessorProjectObjectId>1</SuccessorProjectObjectId>
      <Type>Finish to Start</Type>
    </Relationship>
    <Relationship>
      <Lag>0</Lag>
      <ObjectId>6</ObjectId>
      <PredecessorActivityObjectId>7</PredecessorActivityObjectId>
      <PredecessorProjectObjectId>1</PredecessorProjectObjectId>
      <SuccessorActivityObjectId>8</SuccessorActivityObjectId>
      <SuccessorProjectObjectId>1</SuccessorProjectObjectId>
      <Type>Finish to Start</Type>
    </Relationship>
    <Relationship>
      <Lag>0</Lag>
      <ObjectId>9</ObjectId>
      <PredecessorActivityObjectId>10</PredecessorActivityObjectId>
      <PredecessorProjectObjectId>1</PredecessorProjectObjectId>
      <SuccessorActivityObjectId>11</SuccessorActivityObjectId>
      <SuccessorProjectObjectId>1</SuccessorProjectObjectId>
      <Type>Finish to Start</Type>
    </Relationship>
    <Relationship>
      <Lag>0</Lag>
      <ObjectId>11</ObjectId>
      <PredecessorActivityObjectId>11</PredecessorActivityObjectId>
      <PredecessorProjectObjectId>1</PredecessorProjectObjectId>
      <SuccessorActivityObjectId>12</SuccessorActivityObjectId>
      <SuccessorProjectObjectId>1</SuccessorProjectObjectId>
      <Type>Finish to Start</Type>
    </Relationship>
    <Relationship>
      <Lag>0</Lag>
      <ObjectId>13</ObjectId>
      <PredecessorActivityObjectId>12</PredecessorActivityObjectId>
      <PredecessorProjectObjectId>1</PredecessorProjectObjectId>
      <SuccessorActivityObjectId>13</SuccessorActivityObjectId>
      <SuccessorProjectObjectId>1</SuccessorProjectObjectId>
      <Type>Finish to Start</Type>
    </Relationship>
    <Relationship><Lag>0</Lag><ObjectId>188743953</ObjectId><PredecessorActivityObjectId>10</PredecessorActivityObjectId><PredecessorProjectObjectId>1</PredecessorProjectObjectId><SuccessorActivityObjectId>2</SuccessorActivityObjectId><SuccessorProjectObjectId>1</SuccessorProjectObjectId><Type>Finish to Start</Type></Relationship>
    <Relationship><Lag>0</Lag><ObjectId>188743954</ObjectId><PredecessorActivityObjectId>11</PredecessorActivityObjectId><PredecessorProjectObjectId>1</PredecessorProjectObjectId><SuccessorActivityObjectId>7</SuccessorActivityObjectId><SuccessorProjectObjectId>1</SuccessorProjectObjectId><Type>Finish to Start</Type></Relationship>
    <Relationship><Lag>0</Lag><ObjectId>188743955</ObjectId><PredecessorActivityObjectId>7</PredecessorActivityObjectId><PredecessorProjectObjectId>1</PredecessorProjectObjectId><SuccessorActivityObjectId>3</SuccessorActivityObjectId><SuccessorProjectObjectId>1</SuccessorProjectObjectId><Type>Finish to Start</Type></Relationship>
    <Relationship><Lag>0</Lag><ObjectId>188743956</ObjectId><PredecessorActivityObjectId>12</PredecessorActivityObjectId><PredecessorProjectObjectId>1</PredecessorProjectObjectId><SuccessorActivityObjectId>8</SuccessorActivityObjectId><SuccessorProjectObjectId>1</SuccessorProjectObjectId><Type>Finish to Start</Type></Relationship>
    <Relationship><Lag>0</Lag><ObjectId>188743957</ObjectId><PredecessorActivityObjectId>8</PredecessorActivityObjectId><PredecessorProjectObjectId>1</PredecessorProjectObjectId><SuccessorActivityObjectId>4</SuccessorActivityObjectId><SuccessorProjectObjectId>1</SuccessorProjectObjectId><Type>Finish to Start</Type></Relationship>
    <Relationship><Lag>0</Lag><ObjectId>188743958</ObjectId><PredecessorActivityObjectId>4</PredecessorActivityObjectId><PredecessorProjectObjectId>1</PredecessorProjectObjectId><SuccessorActivityObjectId>13</SuccessorActivityObjectId><SuccessorProjectObjectId>1</SuccessorProjectObjectId><Type>Finish to Start</Type></Relationship>
    <Relationship><Lag>0</Lag><ObjectId>188743959</ObjectId><PredecessorActivityObjectId>8</PredecessorActivityObjectId><PredecessorProjectObjectId>1</PredecessorProjectObjectId><SuccessorActivityObjectId>13</SuccessorActivityObjectId><SuccessorProjectObjectId>1</SuccessorProjectObjectId><Type>Finish to Start</Type></Relationship>
    <ScheduleOptions>
      <CalculateFloatBasedOnFinishDate>1</CalculateFloatBasedOnFinishDate>
      <ComputeTotalFloatType>Smallest of Start Float and Finish Float</ComputeTotalFloatType>
      <CriticalActivityFloatThreshold>0</CriticalActivityFloatThreshold>
      <CriticalActivityPathType>Critical Float</CriticalActivityPathType>
      <ExternalProjectPriorityLimit>5</ExternalProjectPriorityLimit>
      <IgnoreOtherProjectRelationships>0</IgnoreOtherProjectRelationships>
      <IncludeExternalResAss>0</IncludeExternalResAss>
      <LevelAllResources>1</LevelAllResources>
      <LevelWithinFloat>0</LevelWithinFloat>
      <MakeOpenEndedActivitiesCritical>0</MakeOpenEndedActivitiesCritical>
      <MaximumMultipleFloatPaths>10</MaximumMultipleFloatPaths>
      <MinFloatToPreserve>1</MinFloatToPreserve>
      <MultipleFloatPathsEnabled>0</MultipleFloatPathsEnabled>
      <MultipleFloatPathsUseTotalFloat>1</MultipleFloatPathsUseTotalFloat>
      <OutOfSequenceScheduleType>Retained Logic</OutOfSequenceScheduleType>
      <OverAllocationPercentage>25</OverAllocationPercentage>
      <PreserveScheduledEarlyAndLateDates>1</PreserveScheduledEarlyAndLateDates>
      <PriorityList>(0||priority_type(sort_type|ASC)())</PriorityList>
      <ProjectObjectId>1</ProjectObjectId>
      <RelationshipLagCalendar>Successor Activity Calendar</RelationshipLagCalendar>
      <StartToStartLagCalculationType>1</StartToStartLagCalculationType>
      <UseExpectedFinishDates>1</UseExpectedFinishDates>
    </ScheduleOptions>
  </Project>
</APIBusinessObjects>