package org.w3id.ontotrace.protege;

import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;

/** Runs the installed program on a file in a git clone. */
final class Program implements Source {
  private static final int UNKNOWN_TERM = 1;

  private final String command;
  private final Path file;

  Program(String command, Path file) {
    this.command = command;
    this.file = file.toAbsolutePath();
  }

  @Override
  public String ask(String question, String subject, String format)
      throws Trouble, InterruptedException {
    try {
      // With files in place of pipes, neither side waits for the other, and waiting can be ended.
      Path output = Files.createTempFile("ontotrace", ".out");
      Path errors = Files.createTempFile("ontotrace", ".err");
      try {
        ProcessBuilder call =
            new ProcessBuilder(
                command, question, "--file", file.toString(), "--format", format, "--", subject);
        int status = run(call.redirectOutput(output.toFile()).redirectError(errors.toFile()));
        if (status == 0) {
          return Files.readString(output);
        }
        String cause = Files.readString(errors).replaceFirst("(?sm)\\A.*?^error: ", "").strip();
        throw status == UNKNOWN_TERM ? Trouble.unknownTerm(cause) : new Trouble(cause);
      } finally {
        Files.delete(output);
        Files.delete(errors);
      }
    } catch (IOException e) {
      throw new Trouble("The answer cannot be kept in a temporary file: " + e.getMessage());
    }
  }

  @Override
  public URI page(String term) throws Trouble {
    throw new Trouble(
        "The explorer needs a server. Start one with ontotrace serve --file " + file
            + ", and give its address " + Trouble.PREFERENCES);
  }

  private int run(ProcessBuilder call) throws Trouble, InterruptedException {
    Process process;
    try {
      process = call.start();
    } catch (IOException e) {
      throw new Trouble(
          "The program " + command + " cannot be run. Install ontotrace, or give its full path "
              + Trouble.PREFERENCES);
    }
    try {
      return process.waitFor();
    } finally {
      process.destroy();
    }
  }
}
