namespace RankEvolve.Tests.Targets;

/// <summary>Made-up products, with the stop words, names, marks and gaps that analyzers disagree about.</summary>
static class Shop
{
    static readonly string[] Words =
    [
        .. """
            the of and a in for with mug mugs Cups running runner runs lamp Lamps lighting desk's bowls steel stainless
            getValue max_size HTTPServer fy2019 3.5 1,000 U.S.A. wi-fi (new) "large", small!
            café naïve x ab 𝒜𝒷𝒸𝒹 C++
            handle handled handles ceramic porcelain kitchen kitchenware office outdoor waterproof water proof 東京
            """.Split([' ', '\n']),
    ];

    public static string[] FieldNames => ["name", "about", "shop's tags"];

    public static string[] AttributeNames => ["sales", "it's\\new"];

    public static string[] Queries { get; } = Many(8, 1, (i, random) => Text(random, 1 + i, 2 + 2 * i));

    public static Document[] Products { get; } = Many(120, 2, (i, random) => new Document($"p{i}", "")
    {
        Fields = new OrderedDictionary<string, string>
        {
            ["name"] = Text(random, 1, 6),
            ["about"] = Text(random, 0, i % 5 == 0 ? 400 : 40),
            ["shop's tags"] = Text(random, 0, 3),
        },
        Attributes = new Dictionary<string, double>
        {
            ["sales"] = i % 9 == 0 ? double.NaN : Math.Floor(Math.Pow(1000, random.NextDouble())),
            ["it's\\new"] = random.Next(2),
        },
    });

    /// <summary>Short enough for one byte to hold any length, and never empty, so that no quirk applies.</summary>
    public static Document[] Notes { get; } =
        Many(80, 3, (i, random) => new Document($"n{i}", $"item {Text(random, 0, 6)}", Text(random, 0, 3)));

    static T[] Many<T>(int count, int seed, Func<int, Random, T> make)
    {
        var random = new Random(seed);
        return [.. Enumerable.Range(0, count).Select(i => make(i, random))];
    }

    static string Text(Random random, int fewest, int most) =>
        string.Join(' ', random.GetItems(Words, random.Next(fewest, most + 1)));
}
