package org.w3id.ontotrace.protege;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.FutureTask;
import java.util.function.Consumer;
import javax.swing.SwingUtilities;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** Tries the panel with the ontotrace on the PATH, offline and as a server on loopback. */
@Timeout(120)
class HistoryPanelTest {
  private static final String ZOO = "http://example.org/zoo#";
  private static final String HEADER =
      "@prefix : <" + ZOO + "> . @prefix owl: <http://www.w3.org/2002/07/owl#> .\n"
          + "@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .\n"
          + ":Dog a owl:Class ; rdfs:label \"<html><b>dog\" .\n";
  private static final String CAT = " a owl:Class ; rdfs:label \"cat\" ; rdfs:comment \"Purrs.\" .";

  @TempDir static Path clone;
  private static Path file;
  private static Process server;
  private static String address;

  @BeforeAll
  static void commitAndServe() throws Exception {
    file = clone.resolve("my zoo.ttl");
    git("init", "-q");
    git("remote", "add", "origin", "https://github.com/example/zoo.git");
    commit(":Moggy" + CAT + " :Ox a owl:Class ; rdfs:label \"bullock\" .", "Start the zoo");
    commit(
        ":Cat" + CAT + " :Ox a owl:Class ; rdfs:label \"ox\" .", "Use the common name, fixes #7");

    String store = clone.resolve(".git/served").toString();
    ProcessBuilder serve =
        new ProcessBuilder(
            "ontotrace", "serve", "--file", file.toString(), "--store", store, "--private",
            "--token", "secret", "--bind", "127.0.0.1:0");
    server = serve.redirectErrorStream(true).start();
    BufferedReader output = new BufferedReader(new InputStreamReader(server.getInputStream()));
    String greeting = "Listening on ";
    address =
        output.lines().filter(line -> line.startsWith(greeting)).findFirst().orElseThrow()
            .substring(greeting.length());
  }

  @AfterAll
  static void stopServing() throws InterruptedException {
    server.destroy();
    server.waitFor();
  }

  private static void git(String... arguments) throws Exception {
    List<String> command = new ArrayList<>(List.of("git", "-c", "user.name=Curator"));
    command.addAll(List.of("-c", "user.email=curator@example.org", "-c", "commit.gpgsign=false"));
    command.addAll(List.of(arguments));
    ProcessBuilder git = new ProcessBuilder(command).directory(clone.toFile());
    git.environment().keySet().removeIf(name -> name.startsWith("GIT_"));
    assertEquals(0, git.start().waitFor());
  }

  private static void commit(String terms, String message) throws Exception {
    Files.writeString(file, HEADER + terms);
    git("add", ".");
    git("commit", "-qm", message);
  }

  private static List<Source> sources() {
    return List.of(new Server(address + "/", "secret", ""), new Program("ontotrace", file));
  }

  private static String shown(HistoryPanel panel) throws Exception {
    FutureTask<String> text = new FutureTask<>(panel.answer::getText);
    SwingUtilities.invokeLater(text);
    return text.get();
  }

  private static String after(HistoryPanel panel, Consumer<HistoryPanel> action) throws Exception {
    SwingUtilities.invokeAndWait(() -> action.accept(panel));
    while (shown(panel).equals(HistoryPanel.WAITING)) {
      Thread.sleep(20);
    }
    return shown(panel);
  }

  private static String selecting(Source source, String name) throws Exception {
    return after(new HistoryPanel(() -> source), panel -> panel.follow(ZOO + name));
  }

  private static void assertHas(String text, String... parts) {
    for (String part : parts) {
      assertTrue(text.contains(part), "\"" + part + "\" is not in:\n" + text);
    }
  }

  @Test
  void givesTheSentenceThenThePathWithAuthorsAndLinks() throws Exception {
    for (Source source : sources()) {
      HistoryPanel panel = new HistoryPanel(() -> source);
      String text = after(panel, it -> it.follow(ZOO + "Cat"));
      assertHas(text, "Introduced in", "Renamed class Moggy to Cat", "Curator · ");
      assertFalse(text.contains("─"), text);
      Object link =
          panel.answer.getStyledDocument().getCharacterElement(text.lastIndexOf("#7"))
              .getAttributes().getAttribute(Page.Target.ADDRESS);
      assertEquals(URI.create("https://github.com/example/zoo/issues/7"), link);
    }
  }

  @Test
  void findsTermsThatAreGoneAndFollowsThemForwards() throws Exception {
    for (Source source : sources()) {
      HistoryPanel panel = new HistoryPanel(() -> source);
      after(panel, it -> it.direction.setSelectedIndex(1));
      after(panel, it -> it.search.setText("moggy"));
      assertHas(after(panel, it -> it.search.postActionEvent()), ZOO + "Moggy", "gone");
      assertHas(after(panel, it -> it.openLinkAt(0)), "Replaced: it is now Cat");
    }
  }

  @Test
  void termFoundByAnOldLabelIsListedByItsPresentOne() throws Exception {
    for (Source source : sources()) {
      HistoryPanel panel = new HistoryPanel(() -> source);
      after(panel, it -> it.search.setText("bullock"));
      assertHas(after(panel, it -> it.search.postActionEvent()), "ox  present, found as bullock");
    }
  }

  @Test
  void labelsStayText() throws Exception {
    for (Source source : sources()) {
      assertHas(selecting(source, "Dog"), "<html><b>dog");
    }
  }

  @Test
  void saysWhatToDoWhenSomethingIsMissing() throws Exception {
    for (Source source : sources()) {
      assertHas(selecting(source, "Yak"), "has no term", "once it is committed");
    }
    assertHas(selecting(new Server(address, "", ""), "Cat"), "wants its token");
    assertHas(selecting(new Server(address, "secret", "farm"), "Cat"), "farm");
    assertHas(selecting(new Server("no address", "", ""), "Cat"), "is not valid");
    String absent = clone.resolve("absent").toString();
    assertHas(selecting(new Program(absent, file), "Cat"), "Install ontotrace");
  }

  @Test
  void saysWhatToDoWhenTheServerHangsUp() throws Exception {
    try (ServerSocket rude = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      new Thread(() -> hangUpOnAll(rude)).start();
      Source source = new Server("http://127.0.0.1:" + rude.getLocalPort(), "", "");
      assertHas(selecting(source, "Cat"), "No server answers", "ontotrace serve");
    }
  }

  private static void hangUpOnAll(ServerSocket socket) {
    while (!socket.isClosed()) {
      try {
        socket.accept().close();
      } catch (IOException closed) {
        return;
      }
    }
  }

  @Test
  void theExplorersPageIsOnTheServer() throws Exception {
    URI page = new Server(address, "", "zoo").page(ZOO + "Cat");
    assertEquals(address + "/h/zoo/term?resource=http%3A%2F%2Fexample.org%2Fzoo%23Cat", "" + page);
  }

  @Test
  void slowAnswersNeitherBlockTheWindowNorReplaceLaterOnes() throws Exception {
    CountDownLatch asked = new CountDownLatch(1);
    CountDownLatch released = new CountDownLatch(1);
    Source real = sources().get(0);
    Source slow =
        new Source() {
          @Override
          public String ask(String question, String subject, String format)
              throws Trouble, InterruptedException {
            asked.countDown();
            released.await();
            return real.ask(question, subject, format);
          }

          @Override
          public URI page(String term) throws Trouble, InterruptedException {
            return real.page(term);
          }
        };
    HistoryPanel panel = new HistoryPanel(() -> slow);
    SwingUtilities.invokeAndWait(() -> panel.follow(ZOO + "Cat"));
    asked.await();
    SwingUtilities.invokeAndWait(() -> panel.follow(ZOO + "Dog"));
    assertEquals(HistoryPanel.WAITING, shown(panel));
    assertHas(after(panel, it -> released.countDown()), "Dog");
  }
}
