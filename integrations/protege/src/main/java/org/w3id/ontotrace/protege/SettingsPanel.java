package org.w3id.ontotrace.protege;

import java.awt.BorderLayout;
import java.util.EnumMap;
import java.util.Map;
import javax.swing.JPasswordField;
import javax.swing.JTextField;
import org.protege.editor.core.ui.preferences.PreferencesLayoutPanel;
import org.protege.editor.owl.ui.preferences.OWLPreferencesPanel;

/** The plug-in's tab in Protégé's preferences. */
public final class SettingsPanel extends OWLPreferencesPanel {
  private final Map<Setting, JTextField> fields = new EnumMap<>(Setting.class);

  @Override
  public void initialise() {
    PreferencesLayoutPanel form = new PreferencesLayoutPanel();
    for (Setting setting : Setting.values()) {
      JTextField field = setting == Setting.TOKEN ? new JPasswordField(40) : new JTextField(40);
      field.setText(setting.get());
      fields.put(setting, field);
      form.addGroup(setting.label);
      form.addGroupComponent(field);
      form.addHelpText(setting.help);
    }
    setLayout(new BorderLayout());
    add(form, BorderLayout.NORTH);
  }

  @Override
  public void applyChanges() {
    fields.forEach((setting, field) -> setting.set(field.getText()));
  }

  @Override
  public void dispose() {}
}
