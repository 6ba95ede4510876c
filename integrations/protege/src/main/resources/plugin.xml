<?xml version="1.0" encoding="UTF-8"?>
<plugin>
  <extension id="TermHistory" point="org.protege.editor.core.application.ViewComponent">
    <label value="Term history"/>
    <class value="org.w3id.ontotrace.protege.HistoryView"/>
    <headerColor value="@org.protege.ontologycolor"/>
    <category value="@org.protege.ontologycategory"/>
  </extension>
  <extension id="Preferences" point="org.protege.editor.core.application.preferencespanel">
    <label value="ontotrace"/>
    <class value="org.w3id.ontotrace.protege.SettingsPanel"/>
  </extension>
</plugin>
