namespace RankEvolve;

/// <summary>A document to index. Its title and text are searched together, title first.</summary>
/// <param name="Id">What a hit calls the document. Unique within an index.</param>
/// <param name="Text">The body.</param>
/// <param name="Title">The title, if there is one.</param>
public sealed record Document(string Id, string Text, string Title = "");
