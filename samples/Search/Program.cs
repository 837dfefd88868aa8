using RankEvolve;
using RankEvolve.Rankers;

// Usage: Search DOCUMENTS.tsv QUERY, where each line of the file is an id, a tab and the text.
var documents = File.ReadLines(args[0]).Select(line => line.Split('\t')).Select(row => new Document(row[0], row[1]));
SearchIndex.Build(documents).Save("documents.index");

using var index = SearchIndex.Open("documents.index");
var searcher = index.Use(corpus => new Bm25(corpus)); // the class in best.cs
foreach (var hit in searcher.Search(args[1], top: 10))
    Console.WriteLine($"{hit.Id}\t{hit.Score}");
