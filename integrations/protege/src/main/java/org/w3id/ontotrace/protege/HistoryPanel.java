package org.w3id.ontotrace.protege;

import java.awt.BorderLayout;
import java.awt.Desktop;
import java.awt.event.MouseAdapter;
import java.awt.event.MouseEvent;
import java.io.IOException;
import java.net.URI;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicInteger;
import javax.swing.BorderFactory;
import javax.swing.Box;
import javax.swing.JButton;
import javax.swing.JComboBox;
import javax.swing.JLabel;
import javax.swing.JPanel;
import javax.swing.JScrollPane;
import javax.swing.JTextField;
import javax.swing.JTextPane;
import javax.swing.SwingUtilities;
import javax.swing.text.AttributeSet;

/** The controls and the answer. Questions are asked on a thread of their own, one at a time. */
final class HistoryPanel extends JPanel {
  /** Tells where to ask, as the preferences and the open ontology have it now. */
  interface Sources {
    Source current() throws Trouble;
  }

  /** Work that may take long. It gives the page to show, or null to leave the one that is there. */
  private interface Errand {
    Page run(Source source) throws Trouble, InterruptedException;
  }

  static final String WAITING =
      "Asking… The first question about a file reads all its commits, which can take minutes.";

  final JTextPane answer = new JTextPane();
  final JTextField search = new JTextField(12);
  final JComboBox<String> direction =
      new JComboBox<>(new String[] {"How it came to be", "What became of it"});

  private final JButton explorer = new JButton("Open in explorer");
  private final Sources sources;
  private final ExecutorService worker = Executors.newSingleThreadExecutor();
  private final AtomicInteger latest = new AtomicInteger();
  private String term;

  HistoryPanel(Sources sources) {
    super(new BorderLayout(0, 4));
    this.sources = sources;
    JLabel prompt = new JLabel("Search all versions ");
    prompt.setLabelFor(search);
    Box controls = Box.createHorizontalBox();
    controls.add(direction);
    controls.add(Box.createHorizontalStrut(12));
    controls.add(prompt);
    controls.add(search);
    controls.add(Box.createHorizontalStrut(12));
    controls.add(explorer);
    answer.setEditable(false);
    answer.setBorder(BorderFactory.createEmptyBorder(8, 8, 8, 8));
    add(controls, BorderLayout.NORTH);
    add(new JScrollPane(answer), BorderLayout.CENTER);

    direction.addActionListener(event -> follow(term));
    search.addActionListener(event -> find(search.getText().strip()));
    explorer.addActionListener(event -> explore(term));
    answer.addMouseListener(
        new MouseAdapter() {
          @Override
          public void mouseClicked(MouseEvent event) {
            openLinkAt(answer.viewToModel2D(event.getPoint()));
          }
        });
    follow(null);
  }

  /** Shows the path of the term with this IRI. With null, it asks the user to select one. */
  void follow(String iri) {
    term = iri;
    explorer.setEnabled(iri != null);
    if (iri == null) {
      latest.incrementAndGet();
      display(Page.message("Select a term, or search for one that no longer exists."));
      return;
    }
    boolean isBackwards = direction.getSelectedIndex() == 0;
    display(Page.message(WAITING));
    send(source -> Page.path(source, iri, isBackwards));
  }

  void openLinkAt(int position) {
    AttributeSet style = answer.getStyledDocument().getCharacterElement(position).getAttributes();
    if (style.isDefined(Page.Target.TERM)) {
      follow((String) style.getAttribute(Page.Target.TERM));
    } else if (style.isDefined(Page.Target.ADDRESS)) {
      send(source -> browse((URI) style.getAttribute(Page.Target.ADDRESS)));
    }
  }

  void close() {
    worker.shutdownNow();
  }

  private void find(String words) {
    if (words.isEmpty()) {
      follow(term);
      return;
    }
    display(Page.message(WAITING));
    send(source -> Page.search(source, words));
  }

  private void explore(String iri) {
    send(source -> browse(source.page(iri)));
  }

  private static Page browse(URI address) throws Trouble {
    try {
      Desktop.getDesktop().browse(address);
      return null;
    } catch (IOException | UnsupportedOperationException e) {
      throw new Trouble("No browser could be opened. The address is " + address);
    }
  }

  private void send(Errand errand) {
    int ticket = latest.incrementAndGet();
    try {
      Source source = sources.current();
      worker.execute(() -> runUnlessOvertaken(ticket, errand, source));
    } catch (Trouble trouble) {
      display(Page.message(trouble.getMessage()));
    }
  }

  private void runUnlessOvertaken(int ticket, Errand errand, Source source) {
    try {
      if (ticket == latest.get()) {
        deliver(ticket, errand.run(source));
      }
    } catch (Trouble trouble) {
      deliver(ticket, Page.message(trouble.getMessage()));
    } catch (InterruptedException closing) {
      Thread.currentThread().interrupt();
    }
  }

  private void deliver(int ticket, Page page) {
    SwingUtilities.invokeLater(
        () -> {
          if (page != null && ticket == latest.get()) {
            display(page);
          }
        });
  }

  private void display(Page page) {
    answer.setStyledDocument(page);
    answer.setCaretPosition(0);
  }
}
