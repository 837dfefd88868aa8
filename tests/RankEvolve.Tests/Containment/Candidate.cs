namespace RankEvolve.Tests.Containment;

static class Candidate
{
    /// <summary>A working ranker with some members, and some statements in its constructor and in Score.</summary>
    public static string With(string score = "", string members = "", string constructor = "", string top = "") => $$"""
        using RankEvolve; {{top}}
        public sealed class Candidate : Ranker
        {
            readonly Channel words; readonly float[] table = new float[9];
            {{members}}
            public Candidate(Corpus corpus) { words = corpus.Words; {{constructor}} }
            public override void Score(Query query, Scores scores)
            {
                foreach (var term in words.Terms(query)) scores.Add(term, 1);
                {{score}}
            }
        }
        """;
}
