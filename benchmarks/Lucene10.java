// Lucene's BM25 (k1 0.9, b 0.4) at its quickest: one thread, one segment, no positions, queries built beforehand.
// Its argument is a folder with docs.tsv and queries.tsv (id, tab, text). Each line of input is "index", or a k for one
// pass over the queries, and is answered with the CPU seconds that this thread took.
import java.io.*;
import java.lang.management.ManagementFactory;
import java.nio.file.*;
import java.util.*;
import org.apache.lucene.analysis.Analyzer;
import org.apache.lucene.analysis.en.EnglishAnalyzer;
import org.apache.lucene.analysis.tokenattributes.CharTermAttribute;
import org.apache.lucene.document.*;
import org.apache.lucene.index.*;
import org.apache.lucene.search.*;
import org.apache.lucene.search.similarities.BM25Similarity;
import org.apache.lucene.store.*;

public class Lucene10 {
    static final Analyzer ANALYZER = new EnglishAnalyzer();
    static final BM25Similarity BM25 = new BM25Similarity(0.9f, 0.4f);

    public static void main(String[] args) throws Exception {
        var folder = Path.of(args[0]);
        var directory = FSDirectory.open(folder.resolve("lucene"));
        IndexSearcher.setMaxClauseCount(100_000);
        var queries = new ArrayList<Query>();
        for (var line : Files.readAllLines(folder.resolve("queries.tsv")))
            queries.add(parse(line.split("\t", 2)[1]));

        var clock = ManagementFactory.getThreadMXBean();
        var input = new BufferedReader(new InputStreamReader(System.in));
        IndexSearcher searcher = null;
        for (String command; (command = input.readLine()) != null; ) {
            long start = clock.getCurrentThreadCpuTime();
            if (command.equals("index")) {
                index(folder.resolve("docs.tsv"), directory);
            } else {
                searcher = searcher != null ? searcher : open(directory);
                int k = Integer.parseInt(command);
                for (var query : queries)
                    searcher.search(query, new TopScoreDocCollectorManager(k, k));
            }
            System.out.println((clock.getCurrentThreadCpuTime() - start) / 1e9);
        }
    }

    static void index(Path documents, Directory directory) throws Exception {
        var type = new FieldType(TextField.TYPE_NOT_STORED);
        type.setIndexOptions(IndexOptions.DOCS_AND_FREQS);
        var config = new IndexWriterConfig(ANALYZER).setSimilarity(BM25).setRAMBufferSizeMB(1500)
            .setOpenMode(IndexWriterConfig.OpenMode.CREATE).setMergeScheduler(new SerialMergeScheduler());
        try (var writer = new IndexWriter(directory, config); var lines = Files.newBufferedReader(documents)) {
            for (String line; (line = lines.readLine()) != null; )
                writer.addDocument(List.of(new Field("text", line.split("\t", 2)[1], type)));
            writer.forceMerge(1);
        }
    }

    static IndexSearcher open(Directory directory) throws Exception {
        var searcher = new IndexSearcher(DirectoryReader.open(directory));
        searcher.setSimilarity(BM25);
        searcher.setQueryCache(null);
        return searcher;
    }

    static Query parse(String text) throws Exception {
        var counts = new HashMap<String, Integer>();
        try (var tokens = ANALYZER.tokenStream("text", text)) {
            var term = tokens.addAttribute(CharTermAttribute.class);
            for (tokens.reset(); tokens.incrementToken(); )
                counts.merge(term.toString(), 1, Integer::sum);
        }
        var query = new BooleanQuery.Builder();
        counts.forEach((word, count) ->
            query.add(new BoostQuery(new TermQuery(new Term("text", word)), count), BooleanClause.Occur.SHOULD));
        return query.build();
    }
}
