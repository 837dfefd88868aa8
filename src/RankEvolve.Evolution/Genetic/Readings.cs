using Microsoft.CodeAnalysis;

namespace RankEvolve.Evolution.Genetic;

/// <summary>Another way to read the text, which a child can score too.</summary>
/// <param name="Stem">The start of its constants' names.</param>
/// <param name="Field">The name of the field that holds the channel.</param>
/// <param name="Meaning">For a comment.</param>
/// <param name="Make">Gives the expression that makes the channel, and declares what that needs.</param>
sealed record Reading(string Stem, string Field, string Meaning, Func<string> Make);

static class Readings
{
    public static Reading[] For(Child child, string source, string corpus) => child.Ships
        ? [.. OfAnalyzers(child, corpus).Select(one => one with { Make = () => $"{one.Make()}.Indexed()" })]
        : [.. OfContract(child, source, corpus)];

    public static Reading Of(Column field, string channel) => new(
        field.Stem, $"{Child.Lowered(field.Stem)}Field", $"matches in {field.Literal}", () => channel);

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

        // Another dataset of the run may lack the field.
        .. Column.Fields(child.Parent).Select(field => Of(
            field,
            $"{corpus}.FieldNames.Contains({field.Literal}) ? {corpus}.Field({field.Literal}) : {corpus}.Titles")),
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
        .. Column.Fields(child.Parent).Select(field => new Reading(
            $"{field.Stem}Bigram", $"{Child.Lowered(field.Stem)}Bigrams", $"adjacent pairs in {field.Literal}", () =>
                $"{corpus}.Field({field.Literal}).Pairs()")),
    ];

    static Reading Titles(string corpus) => new("Title", "titles", "matches in the title", () => $"{corpus}.Titles");

    static string PrefixLength(Child child) => Integer(child, "PrefixLength", 4, 7, "how many letters make a prefix");

    static string Integer(Child child, string name, int from, int below, string comment) =>
        child.NewConstant(name, child.Random.Next(from, below), comment, SpecialType.System_Int32);
}
