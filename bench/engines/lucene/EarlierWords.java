import java.io.IOException;
import java.util.Arrays;
import org.apache.lucene.index.Term;
import org.apache.lucene.search.BooleanClause.Occur;
import org.apache.lucene.search.BooleanQuery;
import org.apache.lucene.search.BoostQuery;
import org.apache.lucene.search.DocIdSetIterator;
import org.apache.lucene.search.IndexSearcher;
import org.apache.lucene.search.Scorable;
import org.apache.lucene.search.ScoreMode;
import org.apache.lucene.search.SimpleCollector;
import org.apache.lucene.search.TermQuery;
import org.apache.lucene.util.FixedBitSet;

/** The scored hits of the words before the last, kept for as long as only the last word changes. */
final class EarlierWords extends SimpleCollector {
  private final IndexSearcher searcher;
  private final FixedBitSet isHit;
  private final int[] hits;
  private final float[] scores;
  private int size;
  private String words = "";
  private Scorable scorer;

  EarlierWords(IndexSearcher searcher) {
    this.searcher = searcher;
    int documents = searcher.getIndexReader().maxDoc();
    isHit = new FixedBitSet(documents);
    hits = new int[documents];
    scores = new float[documents];
  }

  void search(String words) throws IOException {
    if (words.equals(this.words)) return;
    this.words = words;
    isHit.clear(0, isHit.length());
    size = 0;
    BooleanQuery.Builder all = new BooleanQuery.Builder();
    for (String word : words.split(" ")) {
      all.add(new BooleanQuery.Builder()
          .add(new BoostQuery(new TermQuery(new Term("title", word)), Completer.TITLE_WEIGHT), Occur.SHOULD)
          .add(new TermQuery(new Term("body", word)), Occur.SHOULD)
          .build(), Occur.MUST);
    }
    searcher.search(all.build(), this);
  }

  int size() {
    return size;
  }

  boolean contains(int document) {
    return isHit.get(document);
  }

  float score(int document) {
    return scores[document];
  }

  /** The first hit after a document that is not one. */
  int hitAfter(int document) {
    int at = -Arrays.binarySearch(hits, 0, size, document) - 1;
    return at < size ? hits[at] : DocIdSetIterator.NO_MORE_DOCS;
  }

  @Override
  public void setScorer(Scorable scorer) {
    this.scorer = scorer;
  }

  @Override
  public void collect(int document) throws IOException {
    isHit.set(document);
    hits[size++] = document;
    scores[document] = scorer.score();
  }

  @Override
  public ScoreMode scoreMode() {
    return ScoreMode.COMPLETE;
  }
}
