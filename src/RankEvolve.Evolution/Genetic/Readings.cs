using Microsoft.CodeAnalysis;

namespace RankEvolve.Evolution.Genetic;

/// <summary>Another way to read the text, which a child can score too.</summary>
/// <param name="Stem">The start of its constants' names.</param>
/// <param name="Field">The name of the field that holds the channel.</param>
/// <param name="Meaning">For a comment.</param>
/// <param name="Make">Gives the expression that makes the channel, and declares what that needs.</param>
sealed record Reading(string Stem, string Field, string Meaning, Func<string> Make)
{
    public Reading Indexed() => this with { Make = () => $"{Make()}.Indexed()" };
}

static class Readings
{
    public static Reading[] For(Child child, string source, string corpus) => child.Ships
        ? [.. OfAnalyzers(child, corpus).Select(one => one.Indexed())]
        : [.. OfContract(child, source, corpus)];

    public static Reading Of(DatasetColumn field, string corpus) => new(
        field.Stem, $"{field.Variable}Field", $"matches in {field.Literal}", () => $"{corpus}.Field({field.Literal})");

    static IEnumerable<Reading> OfContract(Child child, string source, string corpus) =>
    [
        Titles(corpus),
        new("Bigram", "bigrams", "adjacent pairs", () => $"{source}.Pairs()"),
        new("Nearby", "nearby", "pairs that are close together", () =>
            $"{source}.Pairs({Integer(child, "NearbyWindow", 3, 9, "how far apart a pair may be")}, ordered: false)"),
        new("Prefix", "prefixes", "shared beginnings of words", () =>
            $"{source}.Map(word => word[..Math.Min(word.Length, {PrefixLength(child)})])"),
        new("Form", "forms", "words as they are written", () =>
            $"{corpus}.Surface.Map(form => form.ToLowerInvariant())"),
    ];

    static IEnumerable<Reading> OfAnalyzers(Child child, string corpus) =>
    [
        Titles(corpus),
        new("Bigram", "bigrams", "adjacent pairs", () => $"{corpus}.Words.Pairs()"),
        new("Prefix", "prefixes", "shared beginnings of words", () =>
            $"{corpus}.Words.Prefixes({PrefixLength(child)})"),
        new("Form", "forms", "words as they are written", () => $"{corpus}.Surface.Lowercase()"),
        new("Part", "parts", "the parts of names", () => $"{corpus}.WordParts()"),
        new("Gram", "grams", "runs of letters inside words", () =>
            $"{corpus}.Words.Grams({Integer(child, "GramSize", 3, 6, "how many letters make a run")})"),
        .. child.Library.Fields.Select(field => Of(field, corpus)),
        .. child.Library.Fields.Select(field => new Reading(
            $"{field.Stem}Bigram", $"{field.Variable}Bigrams", $"adjacent pairs in {field.Literal}", () =>
                $"{corpus}.Field({field.Literal}).Pairs()")),
    ];

    static Reading Titles(string corpus) => new("Title", "titles", "matches in the title", () => $"{corpus}.Titles");

    static string PrefixLength(Child child) => Integer(child, "PrefixLength", 4, 7, "how many letters make a prefix");

    static string Integer(Child child, string name, int from, int below, string comment) =>
        child.NewConstant(name, child.Random.Next(from, below), comment, SpecialType.System_Int32);
}
