using System.Text.Json.Nodes;
using RankEvolve.Evaluation.Candidates;
using RankEvolve.Evolution.Genetic;
using RankEvolve.Evolution.Patches;
using RankEvolve.ModelClients.Calls;
using RankEvolve.Targets.OpenSearch;
using RankEvolve.Targets.Plans;

namespace RankEvolve.Tests.Targets;

public sealed class AgreementTests
{
    static readonly string Seed = RankerSource.Resolve("bm25-opensearch").Code;

    static readonly Lazy<Task<List<string>>> Programs = new(DrawAsync);

    [Theory]
    [InlineData("bm25")]
    [InlineData("bm25f")]
    [InlineData("bm25l")]
    [InlineData("bm25-constrained")]
    public Task A_built_in_ranker_gives_the_same_scores_where_no_quirk_applies(string name) =>
        RealOpenSearch.AssertAgreesAsync(RankerSource.Resolve(name).Code, Shop.Notes, Shop.Queries);

    [Theory]
    [InlineData("corpus.Words")]
    [InlineData("corpus.Field(\"shop's tags\")")]
    [InlineData("corpus.Surface")]
    [InlineData("corpus.Surface.Lowercase().Prefixes(4).Pairs()")]
    [InlineData("corpus.WordParts()")]
    [InlineData("corpus.Words.Grams(3)")]
    [InlineData("corpus.Words.Pairs()")]
    public Task An_indexed_channel_gives_the_same_scores(string channel) =>
        RealOpenSearch.AssertAgreesAsync(Seed.Replace("corpus.Words", channel), Shop.Products, Shop.Queries);

    [Fact]
    public Task Arithmetic_keeps_its_meaning() => RealOpenSearch.AssertAgreesAsync(
        Seed.Replace("static float Saturation(int tf, float norm) => tf / (tf + K1 * norm);", """
                const int Period = 2;
                static float Saturation(int tf, float norm)
                {
                    var pairs = tf / Period + (int)(tf * 0.75f);
                    if (!(tf > 1 && tf <= 1000))
                        return tf == 1 ? 1 / 2f / norm : 9000 / norm;
                    float sum = pairs;
                    sum *= MathF.Log2(8) - -(1 - (2 - 3));
                    return Math.Clamp(sum, 1, 9000) / norm;
                }
                """)
            .Replace("scores.Add(wordImpacts, term, Weight(words, term));", """
                {
                    scores.Add(wordImpacts, term, MathF.Sqrt(term.Count) * (1 + term.Cf / term.Df));
                    scores.Add(term, (float)term.Cf / term.Df);
                }
                """),
        Shop.Products,
        [.. Shop.Queries, "mug mug mugs lamp"]);

    [Fact]
    public async Task Every_program_of_the_offline_proposer_translates()
    {
        var layout = DocumentLayout.Of(SearchIndex.Build(Shop.Products));
        var programs = await Programs.Value;

        Assert.Distinct(programs);
        Assert.All(programs, code => Assert.True(new PlainBundle(RankerCompiler.Compile(code), layout).Plan.IsExact));
        Assert.All(
            [".Grams(", ".Prefixes(", ".Pairs()", ".WordParts()", ".Lowercase()", "Magnitude("],
            part => Assert.Contains(programs, code => code.Contains(part)));
    }

    [Fact]
    public async Task A_sample_of_those_programs_gives_the_same_scores()
    {
        RealOpenSearch.Connect().Dispose();
        foreach (var code in (await Programs.Value).Where((_, step) => step % 15 == 14))
            await RealOpenSearch.AssertAgreesAsync(code, Shop.Products, Shop.Queries);
    }

    [Fact]
    public Task A_query_stays_text_however_odd_or_long() => RealOpenSearch.AssertAgreesAsync(
        TargetSeed.For(new(Shop.FieldNames, Shop.AttributeNames)).Code
            .Replace("corpus.Words", "corpus.Words.Grams(3)").Replace("(\"about\")", "(\"about\").Pairs()"),
        Shop.Products,
        [
            "\"mug\" \\ lamp\\", "\"}}, {\"match_all\": {}}, {\"match\": {\"name\": \"bowls",
            "{{size}} {{#toJson}}query{{/toJson}} steel", "mug\n\t\u0001 AND -lamp* name:desk~2", "", "the of",
            string.Join(' ', Enumerable.Range(0, 5000).Select(i => i % 50 == 0 ? Shop.Queries[i / 50 % 8] : $"w{i}x")),
        ]);

    [Theory]
    [InlineData("arabic", "الكتب الجديدة في المكتبات والمدارس")]
    [InlineData("armenian", "Գրքերը և քաղաքների դպրոցներում")]
    [InlineData("basque", "Liburuak eta etxeetako mendiari")]
    [InlineData("bulgarian", "Книгите и новите градове")]
    [InlineData("catalan", "L'institut de les llengües d'Europa")]
    [InlineData("cjk", "北京大学的图书馆 ＡＢＣ とカタカナ the 한국어")]
    [InlineData("czech", "Knihy a nová města v Čechách")]
    [InlineData("danish", "Bøgerne og undersøgelsen af husene")]
    [InlineData("dutch", "De boeken en lichamelijke fietsen")]
    [InlineData("english", "The runner's generously sized shoes")]
    [InlineData("finnish", "Kirjat ja edeltäjiinsä taloissa")]
    [InlineData("french", "L'avion et les chevaux qu'ils aimaient")]
    [InlineData("galician", "Os libros e as cidades corresponderá")]
    [InlineData("german", "Die Häuser und größeren Straßen")]
    [InlineData("greek", "Τα βιβλία και οι ΠΌΛΕΙΣ της Ελλάδας")]
    [InlineData("hindi", "किताबें और लड़कियों के शहरों")]
    [InlineData("hungarian", "A könyvek és a városokban")]
    [InlineData("indonesian", "Buku-buku dan pembangunan di perkotaan")]
    [InlineData("irish", "Na leabhair agus nAthair b'fhearr siopadóireacht")]
    [InlineData("italian", "I libri dell'Italia e le città abbandonate")]
    [InlineData("latvian", "Grāmatas un pilsētām tirgiem")]
    [InlineData("norwegian", "Bøkene og havnedistriktene i byene")]
    [InlineData("persian", "کتاب\u200Cها و شهرهای ايران")]
    [InlineData("portuguese", "Os livros e as cidades quilométricas")]
    [InlineData("romanian", "Cărările din pădurile copiilor")] // The two versions treat ţ and ş differently.
    [InlineData("russian", "Книги и новые города России")]
    [InlineData("spanish", "Los libros y las ciudades españolas")]
    [InlineData("swedish", "Böckerna och jaktkarlarne i städerna")]
    [InlineData("turkish", "Kitapları ve IŞIKLAR Türkiye'nin İstanbul'da")]
    [InlineData("none", "The Books of 2019")]
    [InlineData("french nfc folded", "Les crèmes brûlées à Noël")]
    public async Task A_language_gives_the_same_words(string language, string text)
    {
        using var server = RealOpenSearch.Connect();
        var index = SearchIndex.Build([new("a", text)], Analyzer.Named(language));
        await using var trial = new TrialIndex(server, Assert.Fail);
        var bundle = new PlainBundle(RankerCompiler.Compile(Seed), DocumentLayout.Of(index));
        await trial.FillAsync(bundle.Index, [], default);

        var request = new JsonObject { ["field"] = "rank_words", ["text"] = text }.ToJsonString();
        var answer = await server.SendAsync(HttpMethod.Post, $"{trial.Name}/_analyze", request, default);

        Assert.Equal(index.Parse(text).Words, answer["tokens"].AsArray().Select(token => (string)token["token"]));
    }

    /// <summary>Two lines of descent with no selection by fitness, each of which may borrow from the other.</summary>
    static async Task<List<string>> DrawAsync()
    {
        var seed = TargetSeed.For(new(Shop.FieldNames, Shop.AttributeNames)).Code;
        var proposer = new OfflineProposer(new(Shop.FieldNames, Shop.AttributeNames));
        List<string> programs = [Seed, seed];
        for (var step = 0; programs.Count < 120; step++)
        {
            var parent = programs[^2];
            var request = new ProposalRequest(1, "", "", [], parent, [.. programs], step);
            var reply = await proposer.ProposeAsync(request, default);
            if (Patch.Apply(reply.Text, parent) is var child && Runs(child))
                programs.Add(child);
        }
        return programs;
    }

    // A child whose scores are not finite fails in a run too, and has no descendants.
    static bool Runs(string code)
    {
        var compiled = RankerCompiler.Compile(code);
        using var ranker = new LoadedRanker(compiled.Assembly, compiled.Symbols);
        var searcher = SearchIndex.Build(Shop.Products).Use(ranker.Create);
        return Record.Exception(() => Shop.Queries.Sum(query => searcher.Search(query).Count))
            is not ArithmeticException;
    }
}
