package org.w3id.ontotrace.protege;

/** Why there is no answer, in words that tell the user what to do. */
final class Trouble extends Exception {
  static final String PREFERENCES = "in Preferences, under ontotrace.";

  Trouble(String message) {
    super(message);
  }

  static Trouble unknownTerm(String cause) {
    return new Trouble(cause + "\nA new term has a history once it is committed or ingested.");
  }
}
