package org.w3id.ontotrace.protege;

import java.net.URI;

/** Something that answers ontotrace's questions about one history. */
interface Source {
  /** Gives the answer to why, fate or search, as text or as json. This may take minutes. */
  String ask(String question, String subject, String format) throws Trouble, InterruptedException;

  /** Gives the address of a term's page in the explorer. */
  URI page(String term) throws Trouble, InterruptedException;
}
