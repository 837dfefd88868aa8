using System.IO.Hashing;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Microsoft.CodeAnalysis.CSharp;
using Quickenshtein;

namespace RankEvolve.Evolution.Rewriting;

/// <summary>Code without its comments and layout.</summary>
/// <param name="Hash">Equal for two programs that have the same tokens.</param>
/// <param name="Tokens">A character for each token, so that a string's edit distance is one over tokens.</param>
sealed record CodeShape(string Hash, string Tokens)
{
    static readonly ConditionalWeakTable<string, CodeShape> Known = [];

    public int Size => Tokens.Length;

    public static int SizeOf(string code) => Of(code).Size;

    public static CodeShape Of(string code) => Known.GetValue(code, Read);

    static CodeShape Read(string code)
    {
        var hashes = SyntaxFactory.ParseTokens(code)
            .Where(token => token.Text.Length > 0)
            .Select(token => XxHash3.HashToUInt64(MemoryMarshal.AsBytes(token.Text.AsSpan())))
            .ToArray();
        return new CodeShape(
            Convert.ToHexStringLower(XxHash128.Hash(MemoryMarshal.AsBytes(hashes.AsSpan()))),
            new string(Array.ConvertAll(hashes, hash => (char)hash)));
    }

    /// <summary>The mean edit distance to the others.</summary>
    public double Diversity(IReadOnlyCollection<CodeShape> others) =>
        others.Count == 0 ? 0 : others.Average(other => Levenshtein.GetDistance(Tokens, other.Tokens));
}
