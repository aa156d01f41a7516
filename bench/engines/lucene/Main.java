import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.StringJoiner;
import org.apache.lucene.index.DirectoryReader;
import org.apache.lucene.store.Directory;
import org.apache.lucene.store.FSDirectory;

/** Usage: Main JOB INDEX [INPUT...] OUTPUT. Writes the same JSON as the job of that name in bench/jobs. */
public final class Main {
  public static void main(String[] args) throws Exception {
    Path index = Path.of(args[1]);
    String result = switch (args[0]) {
      case "load" -> load(index, Path.of(args[2]));
      case "settle" -> "{\"indexBytes\":" + Indexer.settle(index) + "}";
      case "keystrokes" -> keystrokes(index, Path.of(args[2]), Path.of(args[3]));
      default -> throw new IllegalArgumentException("Lucene has no job named " + args[0]);
    };
    Files.writeString(Path.of(args[args.length - 1]), result);
  }

  private static String load(Path index, Path corpus) throws Exception {
    long start = System.nanoTime();
    Indexer.load(index, corpus);
    return "{\"ms\":" + millisecondsSince(start) + "}";
  }

  private static String keystrokes(Path index, Path warmUp, Path measured) throws IOException {
    try (Directory directory = FSDirectory.open(index); DirectoryReader reader = DirectoryReader.open(directory)) {
      Completer completer = new Completer(reader);
      for (String query : Files.readAllLines(warmUp)) completer.complete(query);
      StringJoiner answers = new StringJoiner(",", "{\"answers\":[", "]}");
      for (String query : Files.readAllLines(measured)) {
        long start = System.nanoTime();
        Completer.Answer answer = completer.complete(query);
        answers.add(toJson(millisecondsSince(start), answer));
      }
      return answers.toString();
    }
  }

  private static String toJson(double ms, Completer.Answer answer) {
    StringJoiner completions = new StringJoiner(",", "[", "]");
    for (Completer.Completion completion : answer.completions()) {
      completions.add("[\"" + completion.word() + "\"," + completion.count() + "]");
    }
    return "{\"ms\":" + ms + ",\"total\":" + answer.total() + ",\"totalCompletions\":" + answer.totalCompletions()
        + ",\"completions\":" + completions + "}";
  }

  private static double millisecondsSince(long start) {
    return (System.nanoTime() - start) / 1e6;
  }
}
