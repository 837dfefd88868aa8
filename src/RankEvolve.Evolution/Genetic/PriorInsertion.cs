using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace RankEvolve.Evolution.Genetic;

/// <summary>Multiplies the score by a prior from an attribute that the parent, or another program, reads.</summary>
static class PriorInsertion
{
    /// <summary>From -1 to 1, for values that are spread evenly, such as dates and ratings.</summary>
    public static Scale Deviation { get; } = new(
        "Deviation",
        "MathF.Tanh(((values[doc] ?? values.Median) - values.Median) / (values.StandardDeviation + 1e-9f))");

    static Scale Magnitude { get; } = new(
        "Magnitude",
        "MathF.Log((1 + MathF.Max((values[doc] ?? values.Median) - values.Min, 0))"
        + " / (1 + values.Median - values.Min))");

    static Scale Standing { get; } = new("Standing", "2 * (values.Percentile(doc) ?? 0.5f) - 1");

    public static string? Insert(Child child)
    {
        var random = child.Random;
        var attributes = Column.Attributes(child.Parent)
            .Concat(child.PickDonor() is { } donor ? Column.Attributes(donor) : []);
        var choices =
            from attribute in attributes.Distinct()
            from scale in child.Ships ? [Deviation, Magnitude] : (Scale[])[Deviation, Magnitude, Standing]
            where !child.HasName(FieldName(attribute, scale))
            select (attribute, scale);
        if (random.Pick(choices) is not ({ } chosen, var how))
            return null;
        var strength = random.Sign() * random.Between(0.05, 0.5);
        return Add(child, chosen, how, strength)
            ? $"favour documents with a {(strength > 0 ? "high" : "low")} {chosen.Literal}"
            : null;
    }

    /// <summary>False if the constructor or Score may not change.</summary>
    public static bool Add(Child child, Column attribute, Scale scale, double strength)
    {
        var constructor = child.Members().OfType<ConstructorDeclarationSyntax>().FirstOrDefault();
        var score = child.Members().OfType<MethodDeclarationSyntax>()
            .FirstOrDefault(method => method.Identifier.Text == nameof(Ranker.Score));
        if (constructor is not { ParameterList.Parameters: [var first], Body.Statements: [.., var made] }
            || score is not { ParameterList.Parameters: [_, var second], Body.Statements: [.., var last] })
        {
            return false;
        }
        var (corpus, scores) = (first.Identifier, second.Identifier);
        var prior = child.NewConstant($"{attribute.Stem}Prior", strength, $"how much a high {attribute.Literal} helps");
        var field = child.NewName(FieldName(attribute, scale));
        var value = $"MathF.Exp({prior} * {scale.Method}({corpus}.Attribute({attribute.Literal}), doc))";

        // Another dataset of the run may lack the attribute. What is shipped is for one kind of document.
        if (!child.Ships)
            value = $"{corpus}.AttributeNames.Contains({attribute.Literal}) ? {value} : 1";
        child.AddField($"readonly float[] {field};");
        child.InsertAfter(made, $"{field} = {corpus}.PerDocument(doc => {value});");
        if (!child.HasName(scale.Method))
        {
            var method = $"static float {scale.Method}(AttributeValues values, int doc) => {scale.Formula};";
            child.InsertAfter(constructor, method, apart: true);
        }
        child.InsertAfter(last, $"{scores}.Rescore((doc, score) => score * {field}[doc]);");
        return true;
    }

    static string FieldName(Column attribute, Scale scale) => $"{Child.Lowered(attribute.Stem)}{scale.Method}";

    /// <summary>A method that puts an attribute's value on a scale around 0, whatever its unit.</summary>
    public sealed record Scale(string Method, string Formula);
}
