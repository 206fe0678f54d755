"""A made-up railML 2 timetable. Train 11 is two parts, of which the second runs on two days."""

RAILML = """<?xml version="1.0" encoding="UTF-8"?>
<!-- <made up> -->
<railml version="2.4" xmlns="https://www.railml.org/schemas/2018">
<infrastructure id="i"><tracks><track id="t"/></tracks><operationControlPoints>
  <ocp id="o1" code="A" name="Ährenfeld"><geoCoord coord="47.0 8.0 400"/></ocp>
  <ocp id="o2" code="B" name="B" description="Bach"><geoCoord coord="47.0 8.1"/></ocp>
  <ocp id="o3" name="Chur"><designator register="X" entry="C"/><geoCoord coord="47.0 8.2"/></ocp>
  <ocp id="o4" code="D" name="Dorf"><geoCoord coord="47.0 8.3"/></ocp>
</operationControlPoints></infrastructure>
<timetable id="tt">
<timetablePeriods>
  <timetablePeriod id="y" startDate="2026-06-01" endDate="2026-06-07"/>
</timetablePeriods>
<operatingPeriods>
  <operatingPeriod id="daily" timetablePeriodRef="y" bitMask="1111111"/>
  <operatingPeriod id="mon" timetablePeriodRef="y"><operatingDay operatingCode="1000000"/>
    <specialService type="include" singleDate="2026-06-04"/></operatingPeriod>
</operatingPeriods>
<categories><category id="c" code="RE"/></categories>
<trainParts>
  <trainPart id="p1" line="R1" categoryRef="c"><operatingPeriodRef ref="daily"/><ocpsTT>
    <ocpTT ocpRef="o1" ocpType="begin"><times scope="scheduled" departure="08:00:00.0"/>
      <sectionTT distance="9000"/></ocpTT>
    <ocpTT ocpRef="o2" ocpType="pass"><times scope="published" departure="08:01:00"/>
      <times scope="scheduled" departure="08:05:30"/><sectionTT distance="8000"/></ocpTT>
    <ocpTT ocpRef="o3" ocpType="end"><times scope="scheduled" arrival="08:11:00"/></ocpTT>
  </ocpsTT></trainPart>
  <trainPart id="p2" line="R1" categoryRef="c"><operatingPeriodRef ref="mon"/><ocpsTT>
    <ocpTT ocpRef="o3" ocpType="begin"><times scope="scheduled" departure="08:13:00"/></ocpTT>
    <ocpTT ocpRef="o4" ocpType="end"><times scope="scheduled"/></ocpTT>
  </ocpsTT></trainPart>
  <trainPart id="p3" trainNumber="12" line="R1" categoryRef="c"><ocpsTT>
    <ocpTT sequence="2" ocpRef="o3" ocpType="stop">
      <times scope="scheduled" arrival="00:02:00" arrivalDay="1"/></ocpTT>
    <ocpTT sequence="1" ocpRef="o4" ocpType="stop">
      <times scope="scheduled" departure="23:55:00"/></ocpTT>
  </ocpsTT></trainPart>
</trainParts>
<trains>
  <train id="sold" type="commercial" name="RE">
    <trainPartSequence sequence="1"><trainPartRef ref="p1"/></trainPartSequence></train>
  <train id="run" type="operational" trainNumber="11">
    <trainPartSequence sequence="2"><trainPartRef ref="p2"/></trainPartSequence>
    <trainPartSequence sequence="1"><trainPartRef ref="p1"/></trainPartSequence></train>
</trains>
</timetable></railml>
"""
