import static org.apache.lucene.search.DocIdSetIterator.NO_MORE_DOCS;

import java.io.IOException;
import java.util.Comparator;
import java.util.List;
import java.util.PriorityQueue;
import org.apache.lucene.index.DirectoryReader;
import org.apache.lucene.index.LeafReader;
import org.apache.lucene.search.IndexSearcher;
import org.apache.lucene.search.ScoreDoc;
import org.apache.lucene.util.BytesRef;

/**
 * One keystroke: the ten best hits, the exact total and every completion's count. A PrefixQuery neither scores
 * nor counts by word, so this makes one pass over the postings that such a query would read, and does all three.
 */
final class Completer {
  static final float TITLE_WEIGHT = 3;
  private static final int LIMIT = 10;
  private static final Comparator<Completion> MOST_DOCUMENTS_FIRST =
      Comparator.comparingInt(Completion::count).reversed().thenComparing(Completion::word);
  private static final Comparator<ScoreDoc> BEST_FIRST = (a, b) -> Float.compare(b.score, a.score);

  record Completion(String word, int count) {}

  record Answer(int total, int totalCompletions, List<Completion> completions, List<ScoreDoc> hits) {}

  private final EarlierWords earlierWords;
  private final FieldCursor title;
  private final FieldCursor body;
  /** Each document's best score for the prefix. All zero between keystrokes. */
  private final float[] scores;
  private final int[] hits;
  private int total;
  private long postingsOfPrefix;

  Completer(DirectoryReader reader) throws IOException {
    if (reader.leaves().size() != 1) throw new IllegalStateException("Merge the index to one segment first.");
    LeafReader segment = reader.leaves().get(0).reader();
    IndexSearcher searcher = new IndexSearcher(reader);
    earlierWords = new EarlierWords(searcher);
    title = new FieldCursor(searcher, segment, "title", TITLE_WEIGHT);
    body = new FieldCursor(searcher, segment, "body", 1);
    scores = new float[reader.maxDoc()];
    hits = new int[reader.maxDoc()];
  }

  Answer complete(String query) throws IOException {
    int space = query.lastIndexOf(' ');
    EarlierWords within = space < 0 ? null : earlierWords;
    if (within != null) within.search(query.substring(0, space));
    BytesRef prefix = new BytesRef(query.substring(space + 1));
    title.seek(prefix, within);
    body.seek(prefix, within);
    total = 0;
    postingsOfPrefix = 0;

    int totalCompletions = 0;
    PriorityQueue<Completion> top = new PriorityQueue<>(MOST_DOCUMENTS_FIRST.reversed());
    while (title.word != null || body.word != null) {
      int order = title.word == null ? 1 : body.word == null ? -1 : title.word.compareTo(body.word);
      int count = scanWord(order <= 0, order >= 0);
      if (count > 0) totalCompletions++;
      if (count > (top.size() < LIMIT ? 0 : top.peek().count())) {
        top.add(new Completion((order <= 0 ? title : body).word.utf8ToString(), count));
        if (top.size() > LIMIT) top.poll();
      }
      if (order <= 0) title.nextWord();
      if (order >= 0) body.nextWord();
    }
    return new Answer(total, totalCompletions, top.stream().sorted(MOST_DOCUMENTS_FIRST).toList(), takeBest(within));
  }

  /** Scores the current word's documents and counts them, once each even if both fields hold the word. */
  private int scanWord(boolean inTitle, boolean inBody) throws IOException {
    postingsOfPrefix += (inBody ? body : title).documentFrequency();
    int titleDocument = inTitle ? title.firstDocument() : NO_MORE_DOCS;
    int bodyDocument = inBody ? body.firstDocument() : NO_MORE_DOCS;
    for (int count = 0; ; count++) {
      int document = Math.min(titleDocument, bodyDocument);
      if (document == NO_MORE_DOCS) return count;
      float score = 0;
      if (titleDocument == document) {
        score += title.score(document);
        titleDocument = title.nextDocument();
      }
      if (bodyDocument == document) {
        score += body.score(document);
        bodyDocument = body.nextDocument();
      }
      if (scores[document] == 0) hits[total++] = document;
      if (score > scores[document]) scores[document] = score;
    }
  }

  private List<ScoreDoc> takeBest(EarlierWords within) {
    long documents = Math.min(postingsOfPrefix, scores.length);
    float idf = (float) Math.log(1 + (scores.length - documents + 0.5) / (documents + 0.5));
    PriorityQueue<ScoreDoc> top = new PriorityQueue<>(BEST_FIRST.reversed());
    float threshold = 0;
    for (int at = 0; at < total; at++) {
      int document = hits[at];
      float score = idf * scores[document] + (within == null ? 0 : within.score(document));
      scores[document] = 0;
      if (score <= threshold) continue;
      top.add(new ScoreDoc(document, score));
      if (top.size() > LIMIT) top.poll();
      if (top.size() == LIMIT) threshold = top.peek().score;
    }
    return top.stream().sorted(BEST_FIRST).toList();
  }
}
