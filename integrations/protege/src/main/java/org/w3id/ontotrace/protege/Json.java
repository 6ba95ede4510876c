package org.w3id.ontotrace.protege;

import com.google.gson.Gson;
import com.google.gson.JsonParseException;
import java.util.List;

/** The parts of ontotrace's JSON that the view shows. */
final class Json {
  private Json() {}

  static <T> T read(String text, Class<T> type) throws Trouble {
    Trouble unreadable =
        new Trouble("That is no answer of ontotrace. Check the settings " + Trouble.PREFERENCES);
    T value;
    try {
      value = new Gson().fromJson(text, type);
    } catch (JsonParseException e) {
      throw unreadable;
    }
    if (value == null) {
      throw unreadable;
    }
    return value;
  }

  static final class ChangePath {
    List<Change> changes = List.of();
  }

  static final class Change {
    String to = "";
    String summary = "";
    String severity = "";
    String origin = "";
    String author = "";
    String date = "";
    String release = "";
    String commit = "";
    String comment = "";
    List<Reason> reasons = List.of();
    List<Link> links = List.of();
  }

  static final class Reason {
    String text = "";
  }

  static final class Link {
    String name = "";
    String title = "";
    String url = "";
  }

  static final class Hits {
    List<Hit> hits = List.of();
  }

  static final class Hit {
    String resource = "";
    String label = "";
    String matched = "";
    String status = "";
  }

  static final class Histories {
    List<History> histories = List.of();
  }

  static final class History {
    String name = "";
  }

  static final class Problem {
    String type = "";
    String detail = "";
  }
}
