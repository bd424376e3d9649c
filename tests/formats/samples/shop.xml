<?xml version="1.0" encoding="UTF-8" standalone="no"?>
<extendedFeatureModel>
  <properties/>
  <struct>
    <and abstract="true" mandatory="true" name="Shop">
      <attribute name="Price" type="double" unit="€" value="10.5"/>
      <alt mandatory="true" name="Payment">
        <description>How to pay</description>
        <feature mandatory="true" name="Card">
          <attribute name="Price" type="long" value="3"/>
          <attribute name="Vendor" type="string" value="any"/>
        </feature>
        <feature name="Cash on delivery"><attribute name="Price" type="double"/></feature>
      </alt>
      <or name="Extras"><feature name="Search"/><feature name="Café"/></or>
    </and>
  </struct>
  <constraints>
    <rule><imp><var>Search</var><not><var>Cash on delivery</var></not></imp></rule>
    <rule><atmost1><var>Card</var><var>Café</var></atmost1></rule>
    <rule><eq><conj><var>Shop</var></conj><disj><var>Payment</var><var>Card</var></disj></eq></rule>
  </constraints>
  <featureOrder userDefined="false"/>
</extendedFeatureModel>
