using System.Collections.ObjectModel;

namespace RankEvolve;

/// <summary>A document to index. Its title, text and fields are searched together, in that order.</summary>
/// <param name="Id">What a hit calls the document. Unique within an index.</param>
/// <param name="Text">The body. It may be empty where <see cref="Fields"/> holds the text.</param>
/// <param name="Title">The title, if there is one.</param>
public sealed record Document(string Id, string Text, string Title = "")
{
    /// <summary>
    /// Texts that a ranker can weigh apart, by name. An index orders the names as it first meets them, and a document
    /// may lack any. A title and a text beside them are the fields "title" and "text".
    /// </summary>
    public IReadOnlyDictionary<string, string> Fields { get; init; } = ReadOnlyDictionary<string, string>.Empty;

    /// <summary>Numbers that a ranker can read, by name. One that is absent or NaN is missing.</summary>
    public IReadOnlyDictionary<string, double> Attributes { get; init; } = ReadOnlyDictionary<string, double>.Empty;
}
