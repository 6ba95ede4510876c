package org.w3id.ontotrace.protege;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.net.URI;
import java.net.URLEncoder;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.util.List;
import java.util.stream.Collectors;

/** Asks a running server. */
final class Server implements Source {
  private static final Duration PATIENCE = Duration.ofSeconds(30);
  private static final HttpClient CLIENT =
      HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).connectTimeout(PATIENCE).build();

  private final String address;
  private final String token;
  private final String history;

  /** The token may be empty. So may the history, if the server has only one. */
  Server(String address, String token, String history) {
    this.address = address.replaceAll("/+$", "");
    this.token = token;
    this.history = history;
  }

  @Override
  public String ask(String question, String subject, String format)
      throws Trouble, InterruptedException {
    String query = (question.equals("search") ? "q=" : "resource=") + encoded(subject);
    return get("histories/" + encoded(history()), "/" + question, "?format=", format, "&", query);
  }

  @Override
  public URI page(String term) throws Trouble, InterruptedException {
    return URI.create(address + "/h/" + encoded(history()) + "/term?resource=" + encoded(term));
  }

  private String history() throws Trouble, InterruptedException {
    if (!history.isEmpty()) {
      return history;
    }
    List<String> names =
        Json.read(get("histories"), Json.Histories.class).histories.stream()
            .map(one -> one.name)
            .collect(Collectors.toList());
    if (names.isEmpty()) {
      throw new Trouble("The server has no history yet. Add one with ontotrace ingest.");
    }
    if (names.size() > 1) {
      String all = String.join(", ", names);
      throw new Trouble("The server has " + all + ". Name one of them " + Trouble.PREFERENCES);
    }
    return names.get(0);
  }

  private String get(String... route) throws Trouble, InterruptedException {
    HttpResponse<String> response;
    try {
      URI uri = URI.create(address + "/api/v1/" + String.join("", route));
      HttpRequest.Builder request = HttpRequest.newBuilder(uri).timeout(PATIENCE);
      if (!token.isEmpty()) {
        request.header("Authorization", "Bearer " + token);
      }
      response = CLIENT.send(request.build(), HttpResponse.BodyHandlers.ofString(UTF_8));
    } catch (IllegalArgumentException e) {
      throw new Trouble(
          "The address or the token is not valid. Give an address such as http://127.0.0.1:7979 "
              + Trouble.PREFERENCES);
    } catch (IOException e) {
      throw new Trouble(
          "No server answers at " + address + ". Start it with ontotrace serve, or clear the"
              + " address " + Trouble.PREFERENCES);
    }
    if (response.statusCode() == 200) {
      return response.body();
    }
    if (response.statusCode() == 401) {
      throw new Trouble("The server wants its token. Give it " + Trouble.PREFERENCES);
    }
    Json.Problem problem = Json.read(response.body(), Json.Problem.class);
    throw problem.type.endsWith("/unknown-resource")
        ? Trouble.unknownTerm(problem.detail)
        : new Trouble("The server says: " + problem.detail);
  }

  private static String encoded(String text) {
    return URLEncoder.encode(text, UTF_8).replace("+", "%20");
  }
}
