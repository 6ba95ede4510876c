package org.w3id.ontotrace.protege;

import java.awt.Color;
import java.net.URI;
import java.net.URISyntaxException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import javax.swing.text.AttributeSet;
import javax.swing.text.BadLocationException;
import javax.swing.text.DefaultStyledDocument;
import javax.swing.text.SimpleAttributeSet;
import javax.swing.text.StyleConstants;

/** An answer as styled text. No HTML is involved, so an ontology's text stays text. */
final class Page extends DefaultStyledDocument {
  /** The attributes that make text a link: to a web address, or to a term. */
  enum Target {
    ADDRESS,
    TERM
  }

  private static final AttributeSet PLAIN = SimpleAttributeSet.EMPTY;
  private static final AttributeSet STRONG = style(null, true);
  private static final AttributeSet FAINT = style(new Color(0x707070), false);
  private static final AttributeSet BREAKING = style(new Color(0xc0392b), false);

  static Page message(String text) {
    Page page = new Page();
    page.add(text, PLAIN);
    return page;
  }

  /** Going backwards, the latest change comes first. */
  static Page path(Source source, String term, boolean isBackwards)
      throws Trouble, InterruptedException {
    String question = isBackwards ? "why" : "fate";
    Page page = new Page();
    page.addOpening(source.ask(question, term, "text"));
    String json = source.ask(question, term, "json");
    List<Json.Change> changes = new ArrayList<>(Json.read(json, Json.ChangePath.class).changes);
    if (isBackwards) {
      Collections.reverse(changes);
    }
    Json.Change last = null;
    for (Json.Change change : changes) {
      if (last == null || !last.to.equals(change.to) || !last.commit.equals(change.commit)) {
        page.addCredit(change);
      }
      page.addChange(change);
      last = change;
    }
    return page;
  }

  static Page search(Source source, String words) throws Trouble, InterruptedException {
    List<Json.Hit> hits = Json.read(source.ask("search", words, "json"), Json.Hits.class).hits;
    Page page = message(hits.isEmpty() ? "No term of any version has those words." : "");
    for (Json.Hit hit : hits) {
      String name = hit.label == null || hit.label.isEmpty() ? hit.matched : hit.label;
      page.add(name, link(Target.TERM, hit.resource));
      String alias = name.equals(hit.matched) ? "" : ", found as " + hit.matched;
      page.add("  " + hit.status + alias + "\n", PLAIN);
      page.add(hit.resource + "\n\n", FAINT);
    }
    return page;
  }

  /** Takes the name and the sentences before the tree, without their indented details. */
  private void addOpening(String answer) {
    answer
        .lines()
        .takeWhile(line -> !line.isEmpty() && !line.startsWith("│"))
        .filter(line -> !line.startsWith(" "))
        .forEachOrdered(line -> add(line + "\n", getLength() == 0 ? STRONG : PLAIN));
  }

  private void addCredit(Json.Change change) {
    add("\n" + change.to + "  ", STRONG);
    add(credit(change) + "\n", FAINT);
    addDetail(change.comment.lines().findFirst().orElse(""), "");
    change.links.forEach(link -> addDetail((link.name + " " + link.title).strip(), link.url));
  }

  private static String credit(Json.Change change) {
    String release = change.release.isEmpty() ? "" : "released in " + change.release;
    return Stream.of(change.author, change.date.replaceFirst("T.*", ""), release)
        .filter(part -> !part.isEmpty())
        .collect(Collectors.joining(" · "));
  }

  private void addChange(Json.Change change) {
    add("• " + change.summary + "  ", PLAIN);
    add(change.severity, change.severity.equals("breaking") ? BREAKING : FAINT);
    add(change.origin.equals("inferred") ? ", inferred\n" : "\n", FAINT);
    change.reasons.forEach(reason -> addDetail(reason.text, reason.text));
  }

  private void addDetail(String text, String address) {
    if (!text.isEmpty()) {
      add("    ", PLAIN);
      add(text, onTheWeb(address).map(uri -> link(Target.ADDRESS, uri)).orElse(FAINT));
      add("\n", PLAIN);
    }
  }

  private void add(String text, AttributeSet style) {
    try {
      insertString(getLength(), text, style);
    } catch (BadLocationException e) {
      throw new IllegalStateException("the end of a document is a place in it", e);
    }
  }

  private static Optional<URI> onTheWeb(String address) {
    try {
      return address.matches("https?://.+") ? Optional.of(new URI(address)) : Optional.empty();
    } catch (URISyntaxException e) {
      return Optional.empty();
    }
  }

  private static AttributeSet link(Target kind, Object target) {
    SimpleAttributeSet link = style(new Color(0x1a6fc9), false);
    StyleConstants.setUnderline(link, true);
    link.addAttribute(kind, target);
    return link;
  }

  private static SimpleAttributeSet style(Color color, boolean isBold) {
    SimpleAttributeSet style = new SimpleAttributeSet();
    StyleConstants.setBold(style, isBold);
    if (color != null) {
      StyleConstants.setForeground(style, color);
    }
    return style;
  }
}
