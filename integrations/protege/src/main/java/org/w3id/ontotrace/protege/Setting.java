package org.w3id.ontotrace.protege;

import org.protege.editor.core.prefs.Preferences;
import org.protege.editor.core.prefs.PreferencesManager;

/** What the user can set, kept among Protégé's preferences. */
enum Setting {
  SERVER("Server", "Such as http://127.0.0.1:7979. Leave it empty to work offline."),
  TOKEN("Token", "For a private server. Protégé stores it unencrypted."),
  HISTORY("History", "Its name, if the server has more than one."),
  PROGRAM("Program", "For working offline: its full path, if ontotrace is not on the PATH.");

  final String label;
  final String help;

  Setting(String label, String help) {
    this.label = label;
    this.help = help;
  }

  String get() {
    return preferences().getString(name(), "");
  }

  void set(String value) {
    preferences().putString(name(), value.strip());
  }

  private static Preferences preferences() {
    return PreferencesManager.getInstance().getApplicationPreferences("org.w3id.ontotrace");
  }
}
